package simgate.netlogo;

import java.nio.file.Path;
import java.util.function.Supplier;
import org.nlogo.api.AnonymousCommand;
import org.nlogo.api.JobOwner;
import org.nlogo.api.LogoException;
import org.nlogo.api.MersenneTwisterFast;
import org.nlogo.api.SimpleJobOwner;
import org.nlogo.core.AgentKind;
import org.nlogo.core.CompilerException;
import org.nlogo.headless.HeadlessWorkspace;
import org.nlogo.nvm.Activation;
import org.nlogo.nvm.ConcurrentJob;
import org.nlogo.nvm.Context;
import org.nlogo.nvm.EngineException;
import org.nlogo.nvm.NonLocalExit;
import org.nlogo.nvm.Procedure;
import simgate.ModelException;

/**
 * Opens a model and runs compiled code in it, turning each of NetLogo's ways to fail into a ModelException.
 * It uses only what the desktop and headless jars of NetLogo 6.2 to 7 have in common.
 */
final class Engine {
  private final HeadlessWorkspace workspace = HeadlessWorkspace.newInstance();
  private final ModelFile file;
  private final JobOwner owner;
  /** The frame from which anonymous commands are called. */
  private final Procedure caller;
  /** What has killed NetLogo's job thread. Left unnoticed, every later job would seem to succeed. */
  private volatile Throwable jobThreadFault;

  Engine(ModelFile file, boolean hasPlots) {
    this.file = file;
    Thread.setDefaultUncaughtExceptionHandler((thread, fault) -> {
      fault.printStackTrace();
      if (thread.getName().equals("JobThread")) {
        jobThreadFault = fault;
      }
    });
    open(file.path(), hasPlots);
    owner = ownerWith(workspace.world().mainRNG());
    caller = workspace.compileCommands("");
  }

  HeadlessWorkspace workspace() {
    return workspace;
  }

  /** Returns the flag that __experimentstepend, or a stop at the top level, has set. */
  boolean run(Procedure commands, String label) {
    return guard(label, () -> workspace.runCompiledCommands(owner, commands));
  }

  /** Draws from a copy of the random generator, as BehaviorSpace does, so that watching a run never changes it. */
  Object report(Procedure reporter, String label) {
    return guard(label, () -> workspace.runCompiledReporter(ownerWith(workspace.world().mainRNG().clone()), reporter));
  }

  /** Does what `(run command value)` would. No job can be given an argument, so this runs on the calling thread. */
  void run(AnonymousCommand command, Object value, String label) {
    var world = workspace.world();
    // Stands in for an ExclusiveJob, whose constructor differs between versions.
    var job = new ConcurrentJob(owner, world.observers(), caller, 0, null, workspace, owner.random()) {
      @Override
      public boolean exclusive() {
        return true;
      }
    };
    var context = new Context(job, world.observer(), 0, new Activation(caller, null, 0), workspace);
    guard(label, () -> {
      try {
        synchronized (world) {
          command.perform(context, new Object[] {value});
        }
        return false;
      } catch (NonLocalExit stop) {
        return true;
      }
    });
  }

  private void open(Path path, boolean hasPlots) {
    String failure = "NetLogo cannot open " + path.getFileName();
    try {
      if (hasPlots || Plots.turnOff(workspace)) {
        workspace.open(path.toString(), false);
      } else {
        workspace.setModelPath(path.toString());
        workspace.fileManager().handleModelChange();
        workspace.openString(Plots.withoutCode(ModelFile.text(path)));
      }
    } catch (CompilerException fault) {
      Plots.firstBroken(workspace).ifPresent(plot -> {
        throw ModelException.badInput(failure + ": in the plot \"" + plot + "\": " + Messages.of(fault), "file")
            .hint(Plots.TURN_OFF);
      });
      String place = file.locate(fault.filename(), fault.start(), "").map(line -> line + ": ").orElse("");
      throw ModelException.badInput(failure + ": " + place + Messages.of(fault), "file").hint(Messages.hint(fault));
    } catch (Exception fault) {
      boolean isOtherVersion = Messages.of(fault).startsWith("unknown NetLogo version");
      throw ModelException.badInput(failure + ": " + Messages.of(fault), "file")
          .hint((isOtherVersion ? "NetLogo opens no model from a later version of itself. " : "")
              + Messages.RESAVE);
    }
    // The headless jar ignores a file that it cannot read.
    if (!workspace.modelOpened()) {
      throw ModelException.badInput(failure, "file").hint(Messages.RESAVE);
    }
  }

  private <T> T guard(String label, Supplier<T> job) {
    Throwable fault;
    T result = null;
    try {
      result = job.get();
      fault = jobThreadFault == null ? workspace.lastLogoException() : jobThreadFault;
    } catch (Exception | StackOverflowError thrown) {
      fault = thrown;
    }
    if (fault == null) {
      return result;
    }
    throw describe(fault, label);
  }

  private ModelException describe(Throwable fault, String label) {
    if (fault instanceof EngineException error && error.responsibleInstructionOrNull() != null) {
      var token = error.responsibleInstructionOrNull().token();
      String place = token == null ? ""
          : file.locate(token.filename(), token.start(), token.text()).map(line -> " at " + line).orElse("");
      return new ModelException(label + " failed" + place + ": " + Messages.of(fault))
          .trace(Messages.callers(error.runtimeErrorMessage()));
    }
    String message = fault instanceof LogoException ? Messages.of(fault) : fault.toString();
    return new ModelException(label + " failed: " + message).hint(Messages.hint(fault));
  }

  private static JobOwner ownerWith(MersenneTwisterFast random) {
    return new SimpleJobOwner("simgate", random, AgentKind.Observer$.MODULE$);
  }
}

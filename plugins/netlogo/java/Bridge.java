package simgate.netlogo;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Map;
import simgate.Context;
import simgate.Description;
import simgate.Plugin;

/**
 * A NetLogo model as a plugin. It runs setup and reports at the start time, and then runs go and reports, at the times
 * that its clock names. An input acts at once, so the next go sees it.
 */
public final class Bridge implements Plugin {
  private enum Next { SETUP, GO, REPORT }

  private Context context;
  private Model model;
  private Model.Commands setup;
  private Model.Commands go;
  private Inputs inputs;
  private Outputs outputs;
  private Parameters parameters;
  private Seed seed;
  private Clock clock;
  private String onStop;

  private Next next = Next.SETUP;
  private double nextTime;
  private double setupTime;
  private long gos;
  private Map<String, Object> collected = Map.of();
  private Map<String, Object> reported = Map.of();
  private double stopTime = PASSIVE;
  private long droppedInputs;

  public static void main(String[] arguments) {
    Plugin.serve(new Bridge());
  }

  @Override
  public Description init(Context given) throws ReflectiveOperationException {
    context = given;
    var settings = new Setting(context.parameters());
    nextTime = context.start();
    onStop = settings.get("onStop").text();
    clock = Clock.of(settings, context);
    model = new Model(Path.of(settings.get("file").text()), settings.get("plots").value().equals(true));
    setup = model.commands(settings.get("setup"));
    go = model.commands(settings.get("go"));
    // Inputs never move the next event, so they cause no output that was not due anyway.
    var description = new Description().lookahead(Double.POSITIVE_INFINITY).variables(model.portsOnDemand());
    inputs = new Inputs(model, settings, context, description);
    outputs = new Outputs(model, settings.get("outputs"), context, description);
    parameters = new Parameters(model, settings.get("parameters"));
    seed = new Seed(model, settings, context);
    return description;
  }

  @Override
  public double getNextInternalEventTime() {
    return nextTime;
  }

  @Override
  public void processInternalEvent(double time) throws ReflectiveOperationException {
    reported = Map.of();
    if (next == Next.SETUP) {
      runSetup(time);
    } else if (next == Next.GO) {
      nextTime = runGo(time);
      if (nextTime > time) {
        next = Next.REPORT;
        return;
      }
    }
    reported = collected;
    next = Next.GO;
    nextTime = stopTime == PASSIVE ? clock.nextGo(time) : PASSIVE;
  }

  @Override
  public Object getOutputEvent(String port) {
    return reported.get(port);
  }

  @Override
  public void processExternalEvent(Object value, double time, String port) {
    if (next == Next.SETUP) {
      inputs.takeBeforeSetup(port, value, parameters);
    } else if (stopTime == PASSIVE) {
      inputs.take(port, value, time == setupTime);
    } else {
      droppedInputs++;
    }
  }

  @Override
  public void close() throws InterruptedException {
    boolean isEarly = stopTime != PASSIVE && onStop.isEmpty() && !isLast(stopTime);
    if (isEarly || droppedInputs > 0) {
      String seconds = new BigDecimal(stopTime * context.timeUnit(), new MathContext(12)).stripTrailingZeros()
          .toPlainString();
      String dropped = droppedInputs > 0 ? "; inputs dropped after go ran stop: " + droppedInputs : "";
      context.warn("the model ended early, at " + seconds + " s" + dropped + "; write `onStop: continue` to keep"
          + " running go" + (droppedInputs > 0 ? "" : ", or `onStop: end` if this is meant"));
    }
    if (model != null) {
      model.close();
    }
  }

  private void runSetup(double time) throws ReflectiveOperationException {
    setupTime = time;
    parameters.runSetup(setup, context::warn);
    seed.check("setup");
    clock.begin(model.ticks());
    inputs.afterSetup();
    collected = outputs.collect(0, false);
  }

  /** Returns when its results are due. */
  private double runGo(double time) throws ReflectiveOperationException {
    final double ticksBefore = model.ticks();
    model.assignments().forget();
    boolean hasStopped = go.run();
    seed.check("go");
    gos++;
    double due = clock.afterGo(time, model.ticks(), hasStopped);
    if (hasStopped && !onStop.equals("continue")) {
      stopTime = due;
    }
    collected = hasStopped && model.ticks() == ticksBefore
        ? outputs.collectNews()
        : outputs.collect(gos, hasStopped || isLast(due));
    return due;
  }

  /** Whether the run ends before the go that would follow a report at this time. */
  private boolean isLast(double time) {
    return Math.rint(clock.nextGo(time) * context.ticksPerUnit()) > Math.rint(context.stop() * context.ticksPerUnit());
  }
}

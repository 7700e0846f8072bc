package simgate.netlogo;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.nlogo.api.AnonymousCommand;
import org.nlogo.api.Equality;
import org.nlogo.core.CompilerException;
import org.nlogo.headless.HeadlessWorkspace;
import org.nlogo.nvm.Procedure;
import simgate.ModelException;

/** An open NetLogo model. Each piece of the scenario's code is compiled once; values never become code. */
final class Model {
  interface Commands {
    /** Returns whether they ended with a stop that would release a forever button. */
    boolean run();
  }

  private static final Pattern UNDEFINED = Pattern.compile("Nothing named (\\S+) has been defined");

  private final Engine engine;
  private final HeadlessWorkspace workspace;
  private final List<String> globals;
  private final scala.collection.Map<String, Procedure> procedures;

  Model(Path file) {
    engine = new Engine(file);
    workspace = engine.workspace();
    globals = lowerCase(workspace.world().program().globals());
    procedures = workspace.procedures();
  }

  List<String> globals() {
    return globals;
  }

  boolean isGlobal(String name) {
    return globals.contains(lowerCase(name));
  }

  boolean isWidget(String name) {
    return lowerCase(workspace.world().program().interfaceGlobals()).contains(lowerCase(name));
  }

  boolean holds(String global, Object value) {
    return Equality.equals(workspace.world().getObserverVariableByName(global), LogoValues.toLogo(value, global));
  }

  double ticks() {
    return workspace.world().ticks();
  }

  void seed(int seed) {
    workspace.seedRNGs(seed);
  }

  Consumer<Object> setter(Setting global) {
    String name = global.text();
    if (!isGlobal(name)) {
      throw global.error("the model has no global \"" + name + "\"").hint(Spelling.suggest(name, globals));
    }
    return value -> {
      Object converted = LogoValues.toLogo(value, global.label());
      try {
        workspace.world().setObserverVariableByName(name, converted);
      } catch (Exception refusedByWidget) {
        throw new ModelException("cannot set " + name + ": " + Messages.of(refusedByWidget));
      }
    };
  }

  Commands commands(Setting code) {
    // BehaviorSpace ends its go commands with this primitive, to learn of a stop in the procedure that they call.
    Procedure procedure = compile(code, () -> workspace.compileCommands(code.text() + "\n__experimentstepend"));
    return () -> engine.run(procedure, code.label());
  }

  /** Commands that use the value under a name, or the bare name of a procedure that takes it. */
  Consumer<Object> commandWithValue(Setting code, Setting valueName) {
    String text = code.text();
    var command = takesOneInput(text)
        ? anonymous(code, "simgate-value", text + " simgate-value")
        : anonymous(code, checkValueName(valueName, code), text);
    return value -> engine.run(command, LogoValues.toLogo(value, code.label()), code.label());
  }

  Supplier<Object> reporter(Setting code) {
    Procedure procedure = compile(code, () -> workspace.compileReporter(code.text()));
    return () -> LogoValues.fromLogo(engine.report(procedure, code.label()), code.label());
  }

  Supplier<Boolean> condition(Setting code) {
    Supplier<Object> reporter = reporter(code);
    return () -> {
      Object value = reporter.get();
      if (value instanceof Boolean holds) {
        return holds;
      }
      throw code.error(code.label() + ": when must report true or false, not " + value);
    };
  }

  /** Lets extensions finish, and flushes the files that the model has left open. */
  void close() throws InterruptedException {
    try {
      workspace.fileManager().closeAllFiles();
    } catch (Exception fault) {
      throw new ModelException("cannot close the model's files: " + Messages.of(fault));
    }
    workspace.dispose();
  }

  private boolean takesOneInput(String name) {
    var procedure = procedures.get(name.toUpperCase(Locale.ROOT));
    return procedure.isDefined() && procedure.get().syntax().totalDefault() == 1;
  }

  /** The name by which commands know their value. If the model has taken `value`, commands without it still work. */
  private String checkValueName(Setting given, Setting code) {
    String name = given.isGiven() ? given.text() : "value";
    try {
      workspace.compileCommands("let " + name + " 0");
      return name;
    } catch (CompilerException taken) {
      if (!given.isGiven() && !List.of(lowerCase(code.text()).split("[\\s\\[\\]()]+")).contains(name)) {
        return "simgate-value";
      }
      throw given.error(code.label() + ": the input cannot be called \"" + name + "\": " + Messages.of(taken))
          .hint("Give it another name, as in { command: add-cars n, as: n }.");
    }
  }

  private AnonymousCommand anonymous(Setting code, String valueName, String commands) {
    // Compiled on their own first: inside brackets, a reporter or an unmatched bracket would pass or mislead.
    compile(code, () -> workspace.compileCommands("let " + valueName + " runresult \"0\" " + commands));
    String source = "[ [" + valueName + "] -> __ignore 0 " + commands + "\n]";
    return (AnonymousCommand) engine.report(compile(code, () -> workspace.compileReporter(source)), code.label());
  }

  private Procedure compile(Setting code, Supplier<Procedure> compiler) {
    try {
      return compiler.get();
    } catch (CompilerException fault) {
      throw code.error(code.label() + ": " + Messages.of(fault)).hint(hintFor(fault, code));
    }
  }

  private String hintFor(CompilerException fault, Setting code) {
    var undefined = UNDEFINED.matcher(fault.getMessage());
    if (!undefined.find()) {
      return Messages.hint(fault);
    }
    String suggestion = Spelling.suggest(undefined.group(1), definedNames());
    boolean isDefault = code.text().equals(code.label());
    return isDefault ? "Give the model's own commands in the key `" + code.label() + "`. " + suggestion : suggestion;
  }

  private List<String> definedNames() {
    var program = workspace.world().program();
    var names = new ArrayList<>(globals);
    names.addAll(lowerCase(procedures.keys()));
    names.addAll(lowerCase(program.breeds().keys()));
    names.addAll(lowerCase(program.turtlesOwn()));
    names.addAll(lowerCase(program.patchesOwn()));
    names.addAll(List.of("turtles", "patches", "links", "ticks"));
    return names;
  }

  private static List<String> lowerCase(scala.collection.Iterable<String> names) {
    var result = new ArrayList<String>();
    for (var iterator = names.iterator(); iterator.hasNext(); ) {
      result.add(lowerCase(iterator.next()));
    }
    return result;
  }

  private static String lowerCase(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}

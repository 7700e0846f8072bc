package simgate.netlogo;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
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

  /** These change without being set. */
  private static final Set<String> BUILT_IN_MOVERS =
      Set.of("who", "xcor", "ycor", "zcor", "heading", "pitch", "roll", "pxcor", "pycor", "pzcor", "end1", "end2");

  private final Engine engine;
  private final HeadlessWorkspace workspace;
  private final List<String> globals;
  private final Assignments assignments;
  private final Source source;
  private final scala.collection.Map<String, Procedure> procedures;

  Model(Path path, boolean hasPlots) {
    var file = new ModelFile(path);
    engine = new Engine(file, hasPlots);
    workspace = engine.workspace();
    globals = lowerCase(workspace.world().program().globals());
    procedures = workspace.procedures();
    assignments = new Assignments(workspace.world());
    var files = new LinkedHashSet<String>();
    for (var all = procedures.valuesIterator(); all.hasNext(); ) {
      files.add(all.next().filename());
    }
    source = new Source(files.stream().map(file::code).toList());
  }

  HeadlessWorkspace workspace() {
    return workspace;
  }

  Assignments assignments() {
    return assignments;
  }

  Set<String> namesReadBy(String code) {
    return source.namesReadBy(code);
  }

  /** The names that become ports when the scenario uses them. */
  List<String> portsOnDemand() {
    return Stream.of(globals, breeds(), List.of(Outputs.VIEW)).flatMap(List::stream).distinct().toList();
  }

  boolean isBreed(String name) {
    return breeds().contains(lowerCase(name));
  }

  /** Whether it is a variable of turtles, patches, links or a breed that changes only by being set. */
  boolean isOwnVariable(String name) {
    var program = workspace.world().program();
    var names = new ArrayList<String>();
    List.of(program.turtlesOwn(), program.patchesOwn(), program.linksOwn())
        .forEach(own -> names.addAll(lowerCase(own)));
    for (var kind : List.of(program.breeds(), program.linkBreeds())) {
      for (var breeds = kind.valuesIterator(); breeds.hasNext(); ) {
        names.addAll(lowerCase(breeds.next().owns()));
      }
    }
    return names.contains(name) && !BUILT_IN_MOVERS.contains(name);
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

  /** The view as a PNG file. */
  byte[] picture() {
    var png = new ByteArrayOutputStream();
    try (var stream = new MemoryCacheImageOutputStream(png)) {
      ImageIO.write(workspace.exportView(), "png", stream);
    } catch (IOException | RuntimeException | LinkageError | InternalError fault) {
      throw new ModelException("cannot draw the view: " + fault)
          .hint("Java needs its graphics libraries and a font. On Debian: apt install default-jre fontconfig");
    }
    return png.toByteArray();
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
    Supplier<Object> raw = rawReporter(code);
    return () -> LogoValues.fromLogo(raw.get(), code.label());
  }

  /** Gives NetLogo's own values. */
  Supplier<Object> rawReporter(Setting code) {
    Procedure procedure = compile(code, () -> workspace.compileReporter(code.text()));
    return () -> engine.report(procedure, code.label());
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
      if (!given.isGiven() && !Source.wordsOf(code.text()).contains(name)) {
        return "simgate-value";
      }
      throw given.error(code.label() + ": the input cannot be called \"" + name + "\": " + Messages.of(taken))
          .hint("Give it another name, as in { command: add-cars n, as: n }.");
    }
  }

  private AnonymousCommand anonymous(Setting code, String valueName, String commands) {
    // Compiled on their own first: inside brackets, a reporter or an unmatched bracket would pass or mislead.
    compile(code, () -> workspace.compileCommands("let " + valueName + " runresult \"0\" " + commands));
    String lambda = "[ [" + valueName + "] -> __ignore 0 " + commands + "\n]";
    return (AnonymousCommand) engine.report(compile(code, () -> workspace.compileReporter(lambda)), code.label());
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
    names.addAll(breeds());
    names.addAll(lowerCase(program.turtlesOwn()));
    names.addAll(lowerCase(program.patchesOwn()));
    names.add("ticks");
    return names;
  }

  private List<String> breeds() {
    var program = workspace.world().program();
    var names = new ArrayList<>(List.of("turtles", "patches", "links"));
    names.addAll(lowerCase(program.breeds().keys()));
    names.addAll(lowerCase(program.linkBreeds().keys()));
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

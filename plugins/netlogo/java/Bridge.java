package simgate.netlogo;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import simgate.Context;
import simgate.Description;
import simgate.Plugin;

/**
 * A NetLogo model as a plugin. It reports its state after setup at the start time, and then runs go and reports once
 * a tick. An input acts at once, so the next go sees it.
 */
public final class Bridge implements Plugin {
  private final Map<String, Consumer<Object>> inputs = new HashMap<>();
  /** An output gives null while it has nothing to say. */
  private final Map<String, Supplier<Object>> outputs = new LinkedHashMap<>();
  private Map<String, Object> reported = Map.of();
  private Model model;
  private Model.Commands go;
  private double start;
  private double tickLength;
  private long nextTick;
  private boolean stopped;
  private long droppedInputs;
  private Consumer<String> warn;

  public static void main(String[] arguments) {
    Plugin.serve(new Bridge());
  }

  @Override
  public Description init(Context context) {
    var settings = new Setting(context.parameters());
    warn = context::warn;
    start = context.start();
    tickLength = settings.get("tick").number(context.timeUnit()) / context.timeUnit();
    if (tickLength * context.ticksPerUnit() < 1 - 1e-9) {
      throw settings.get("tick").error("the tick is shorter than the scenario's resolution")
          .hint("Set a finer resolution.");
    }
    model = new Model(Path.of(settings.get("file").text()));
    // All the scenario's code is compiled before any runs, so that a slow setup does not hold up a typing error.
    final Model.Commands setup = model.commands(settings.get("setup"));
    go = model.commands(settings.get("go"));
    // Inputs never move a tick, so they cause no output that was not due anyway.
    var description = new Description().lookahead(Double.POSITIVE_INFINITY).variables(model.globals());
    declareInputs(settings.get("inputs"), context, description);
    declareOutputs(settings.get("outputs"), context, description);

    model.seed((int) settings.get("seed").number(context.seed()));
    var parameters = new Parameters(model, settings.get("parameters"));
    setup.run();
    parameters.afterSetup(warn);
    return description;
  }

  @Override
  public double getNextInternalEventTime() {
    return stopped ? PASSIVE : start + nextTick * tickLength;
  }

  @Override
  public void processInternalEvent(double time) {
    double ticksBefore = model.ticks();
    if (nextTick++ > 0) {
      stopped = go.run();
    }
    var values = new HashMap<String, Object>();
    outputs.forEach((port, output) -> values.put(port, output.get()));
    if (stopped && model.ticks() == ticksBefore) {
      // A go that stops in its first line has done nothing, and must not send the last tick's events twice.
      values.entrySet().removeAll(reported.entrySet());
    }
    reported = values;
  }

  @Override
  public Object getOutputEvent(String port) {
    return reported.get(port);
  }

  @Override
  public void processExternalEvent(Object value, double time, String port) {
    if (stopped) {
      droppedInputs++;
    } else {
      inputs.get(port).accept(value);
    }
  }

  @Override
  public void close() throws InterruptedException {
    if (droppedInputs > 0) {
      warn.accept("inputs dropped after go ran stop: " + droppedInputs + "; without that stop, it takes them");
    }
    if (model != null) {
      model.close();
    }
  }

  private void declareInputs(Setting entries, Context context, Description description) {
    for (Setting entry : entries.children()) {
      Setting target = entry.get("global").isGiven() ? entry.get("global") : entry.get("command");
      boolean isGlobal = entry.get("global").isGiven() || model.isGlobal(target.text());
      inputs.put(entry.name(), isGlobal ? model.setter(target) : model.commandWithValue(target, entry.get("as")));
      description.input(entry.name(), "", entry.get("unit").text());
    }
    for (String name : context.linkedInputs()) {
      if (!inputs.containsKey(name) && model.isGlobal(name)) {
        inputs.put(name, model.setter(entries.implied(name)));
        description.input(name);
      }
    }
  }

  private void declareOutputs(Setting entries, Context context, Description description) {
    for (Setting entry : entries.children()) {
      Supplier<Object> reporter = model.reporter(entry.get("reporter"));
      Supplier<Boolean> isDue = entry.get("when").isGiven() ? model.condition(entry.get("when")) : () -> true;
      outputs.put(entry.name(), () -> isDue.get() ? reporter.get() : null);
      description.output(entry.name(), "", entry.get("unit").text());
    }
    for (String name : context.observedOutputs()) {
      if (!outputs.containsKey(name) && model.isGlobal(name)) {
        outputs.put(name, model.reporter(entries.implied(name)));
        description.output(name);
      }
    }
  }
}

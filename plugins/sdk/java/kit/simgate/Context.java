package simgate;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import simgate.devs.Init;

/** What the host tells a model at the start. Times are in the model's time unit. */
public final class Context {
  private final Init init;
  private final Map<String, Object> parameters;
  private final Consumer<String> warnings;

  Context(Init init, Map<String, Object> parameters, Consumer<String> warnings) {
    this.init = init;
    this.parameters = parameters;
    this.warnings = warnings;
  }

  public String name() {
    return init.getName();
  }

  public Map<String, Object> parameters() {
    return parameters;
  }

  /** A parameter that must be a number if the scenario gives it. */
  public double number(String name, double fallback) {
    return parameter(name, Number.class, fallback, "a number").doubleValue();
  }

  public String text(String name, String fallback) {
    return parameter(name, String.class, fallback, "text");
  }

  public boolean flag(String name, boolean fallback) {
    return parameter(name, Boolean.class, fallback, "true or false");
  }

  public double start() {
    return init.getStart();
  }

  public double stop() {
    return init.getStop();
  }

  /** From 1 to 2^31 - 1, derived from the scenario's seed and the model's name. */
  public int seed() {
    return init.getSeed();
  }

  /** Ticks in one unit of the model's time. The host rounds every time to a whole tick. */
  public double ticksPerUnit() {
    return init.getTicksPerUnit();
  }

  /** Seconds in one unit of the model's time. */
  public double timeUnit() {
    return init.getTimeUnit();
  }

  /** The names that the scenario links to, so that a plugin can offer ports on demand. */
  public List<String> linkedInputs() {
    return init.getLinkedInputsList();
  }

  /** The names that the scenario links from or records. */
  public List<String> observedOutputs() {
    return init.getObservedOutputsList();
  }

  /** Whether the scenario also records every output that the description declares. */
  public boolean observesAll() {
    return init.getObservesAll();
  }

  /** Tells the user, with the model's name. May be called at any time, from any thread. */
  public void warn(String message) {
    warnings.accept(message);
  }

  private <T> T parameter(String name, Class<T> type, T fallback, String expected) {
    Object value = parameters.get(name);
    if (value == null) {
      return fallback;
    }
    if (!type.isInstance(value)) {
      throw ModelException.badInput(name + " must be " + expected, "parameters", name);
    }
    return type.cast(value);
  }
}

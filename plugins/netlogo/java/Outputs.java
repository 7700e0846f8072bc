package simgate.netlogo;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import simgate.Context;
import simgate.Description;

/** The model's output ports. */
final class Outputs {
  static final String VIEW = "view";

  /** `sources` tell whether the last go has set a variable that the output reads. */
  private record Output(Supplier<Object> value, Supplier<Boolean> when, int every, List<BooleanSupplier> sources) {}

  private final Model model;
  private final Context context;
  private final Setting entries;
  private final Map<String, Output> outputs = new LinkedHashMap<>();
  /** What each port had when it was last looked at: null if its condition did not hold. */
  private final Map<String, Object> previous = new HashMap<>();

  Outputs(Model model, Setting entries, Context context, Description description) {
    this.model = model;
    this.context = context;
    this.entries = entries;
    entries.children().forEach(entry -> declare(entry, description));
    for (String name : context.observedOutputs()) {
      if (outputs.containsKey(name)) {
        continue;
      }
      if (model.isGlobal(name)) {
        declare(entries.implied(name, "reporter", name), description);
      } else if (model.isBreed(name)) {
        declare(entries.implied(name, "agents", name), description);
      } else if (name.equals(VIEW)) {
        declare(entries.implied(name, "picture", true), description);
      }
    }
  }

  /** The values after this many gos. The last report has the outputs of every period. */
  Map<String, Object> collect(long gos, boolean isLast) {
    var values = new HashMap<String, Object>();
    outputs.forEach((port, output) -> {
      if (isLast || gos % output.every() == 0) {
        values.put(port, output.when().get() ? output.value().get() : null);
      }
    });
    previous.putAll(values);
    return values;
  }

  /**
   * The values after a go that has stopped without a tick. It may have done nothing, and must then not send the last
   * tick's events again. So a value counts only if it is new, or if that go has set what it is made from.
   */
  Map<String, Object> collectNews() {
    var before = new HashMap<>(previous);
    Map<String, Object> values = collect(0, true);
    values.entrySet().removeIf(one -> Objects.deepEquals(one.getValue(), before.get(one.getKey()))
        && (one.getValue() == null || isStale(one.getKey())));
    return values;
  }

  private boolean isStale(String port) {
    List<BooleanSupplier> sources = outputs.get(port).sources();
    if (sources.isEmpty() && entries.get(port).isGiven() && entries.get(port).get("when").isGiven()) {
      context.warn("go ran stop before tick, and outputs." + port + " is as in the tick before, so it was not sent"
          + " again; if it is a new event, let its `when` read a variable that go sets");
    }
    return sources.stream().noneMatch(BooleanSupplier::getAsBoolean);
  }

  private void declare(Setting entry, Description description) {
    Setting when = entry.get("when");
    boolean isPicture = entry.get("picture").isGiven();
    Supplier<Object> value = isPicture ? model::picture
        : entry.get("agents").isGiven() ? new AgentTable(model, entry, entry.get("agents"))
        : model.reporter(entry.get("reporter"));
    Supplier<Boolean> isDue = when.isGiven() ? model.condition(when) : () -> true;
    outputs.put(entry.name(), new Output(value, isDue, (int) entry.get("every").number(1), sourcesOf(entry)));
    description.output(entry.name(), isPicture ? "bytes" : "", entry.get("unit").text());
  }

  private List<BooleanSupplier> sourcesOf(Setting entry) {
    var sources = new ArrayList<BooleanSupplier>();
    String code = String.join("\n", entry.get("reporter").text(), entry.get("agents").text(), entry.get("when").text());
    for (String name : model.namesReadBy(code)) {
      if (model.isGlobal(name)) {
        sources.add(model.assignments().watchGlobal(name));
      } else if (entry.get("when").isGiven() && model.isOwnVariable(name)) {
        sources.add(model.assignments().watchAgentVariable(name));
      }
    }
    return sources;
  }
}

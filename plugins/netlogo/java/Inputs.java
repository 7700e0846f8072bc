package simgate.netlogo;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import simgate.Context;
import simgate.Description;

/** The model's input ports. */
final class Inputs {
  /** `global` is empty for a command. */
  private record Input(Consumer<Object> action, String global) {}

  private final Model model;
  private final Context context;
  private final Map<String, Input> inputs = new HashMap<>();
  private final Set<String> readBySetup;
  private final List<Runnable> waitingForSetup = new ArrayList<>();

  Inputs(Model model, Setting settings, Context context, Description description) {
    this.model = model;
    this.context = context;
    readBySetup = new HashSet<>(model.namesReadBy(settings.get("setup").text()));
    Setting entries = settings.get("inputs");
    entries.children().forEach(entry -> declare(entry, description));
    for (String name : context.linkedInputs()) {
      if (!inputs.containsKey(name) && model.isGlobal(name)) {
        declare(entries.implied(name, "global", name), description);
      }
    }
  }

  /** A global counts as a parameter. A command waits, since setup would clear away what it does. */
  void takeBeforeSetup(String port, Object value, Parameters parameters) {
    Input input = inputs.get(port);
    if (input.global().isEmpty()) {
      waitingForSetup.add(() -> input.action().accept(value));
    } else {
      input.action().accept(value);
      parameters.add(input.global(), value);
    }
  }

  void afterSetup() {
    waitingForSetup.forEach(Runnable::run);
  }

  void take(String port, Object value, boolean isAtStart) {
    Input input = inputs.get(port);
    String global = input.global();
    if (isAtStart && readBySetup.contains(global) && !model.holds(global, value)) {
      readBySetup.remove(global);
      context.warn("the input " + port + " came at the start, but after setup, which reads " + global
          + "; with `waitForInputs: true` it comes before, or give it in `parameters` too");
    }
    input.action().accept(value);
  }

  private void declare(Setting entry, Description description) {
    Setting target = entry.get("global").isGiven() ? entry.get("global") : entry.get("command");
    boolean isGlobal = entry.get("global").isGiven() || model.isGlobal(target.text());
    inputs.put(entry.name(), isGlobal
        ? new Input(model.setter(target), target.text().toLowerCase(Locale.ROOT))
        : new Input(model.commandWithValue(target, entry.get("as")), ""));
    description.input(entry.name(), "", entry.get("unit").text());
  }
}

package simgate.netlogo;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import simgate.ModelException;

/** The values that setup starts from: the model's globals and the size of its world, as BehaviorSpace varies them. */
final class Parameters {
  static final String SEED = "random-seed";

  private final Model model;
  private final WorldSize size;
  /** By the global's name in lower case. */
  private final Map<String, Object> values = new LinkedHashMap<>();

  Parameters(Model model, Setting entries) {
    this.model = model;
    size = new WorldSize(model, entries.children());
    for (Setting parameter : entries.children()) {
      if (!size.isDimension(parameter) && !parameter.name().equalsIgnoreCase(SEED)) {
        Consumer<Object> setter = model.setter(new Setting(parameter.name(), parameter.key()));
        try {
          setter.accept(parameter.value());
        } catch (ModelException refused) {
          throw parameter.error(refused.getMessage());
        }
        add(parameter.name(), parameter.value());
      }
    }
  }

  /** The global has this value already. */
  void add(String global, Object value) {
    values.put(global.toLowerCase(Locale.ROOT), value);
  }

  void runSetup(Model.Commands setup, Consumer<String> warn) {
    List<Runnable> releases =
        values.keySet().stream().filter(name -> !model.isWidget(name)).map(model.assignments()::hold).toList();
    setup.run();
    releases.forEach(Runnable::run);
    var changed = new ArrayList<>(size.changed());
    values.forEach((name, value) -> {
      if (model.holds(name, value)) {
        return;
      }
      if (model.isWidget(name)) {
        changed.add(name);
      } else {
        model.setter(new Setting(name, List.of("parameters", name))).accept(value);
        warn.accept("setup has changed the parameter " + name + " more than once, and may have used another value;"
            + " to set it only afterwards, move it from `parameters` to the end of the key `setup`");
      }
    });
    changed.forEach(name -> warn.accept(
        "setup has changed the parameter " + name + "; give the key `setup` commands that leave it alone"));
  }
}

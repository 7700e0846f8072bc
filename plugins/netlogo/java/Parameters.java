package simgate.netlogo;

import java.util.List;
import java.util.function.Consumer;
import simgate.ModelException;

/** The scenario's parameters, which are the model's globals. */
final class Parameters {
  private final Model model;
  private final List<Setting> parameters;

  /** Sets them, as BehaviorSpace does before setup. */
  Parameters(Model model, Setting entries) {
    this.model = model;
    this.parameters = entries.children();
    parameters.forEach(this::set);
  }

  /** clear-all spares the globals of widgets, but erases those of the Code tab. */
  void afterSetup(Consumer<String> warn) {
    for (Setting parameter : parameters) {
      if (!model.isWidget(parameter.name())) {
        set(parameter);
      } else if (!model.holds(parameter.name(), parameter.value())) {
        warn.accept("setup has changed the parameter " + parameter.name());
      }
    }
  }

  private void set(Setting parameter) {
    Consumer<Object> setter = model.setter(new Setting(parameter.name(), parameter.key()));
    try {
      setter.accept(parameter.value());
    } catch (ModelException refused) {
      throw parameter.error(refused.getMessage());
    }
  }
}

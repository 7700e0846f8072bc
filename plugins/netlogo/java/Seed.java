package simgate.netlogo;

import java.lang.reflect.Field;
import java.util.function.Consumer;
import org.nlogo.api.MersenneTwisterFast;
import simgate.Context;

/** Seeds NetLogo's generators, and tells if the model's own code seeds them again. */
final class Seed {
  private final MersenneTwisterFast generator;
  private final Consumer<String> warn;
  /** The generator gets a new array with each seed, and shows a new seed in no other way. */
  private final Field stateField;
  private final Object state;
  private boolean isWatching;

  Seed(Model model, Setting settings, Context context) throws ReflectiveOperationException {
    Setting key = settings.get("seed");
    Setting parameter = settings.get("parameters").children().stream()
        .filter(one -> one.name().equalsIgnoreCase(Parameters.SEED)).findFirst().orElse(key);
    if (parameter != key && key.isGiven()) {
      throw parameter.error("the key `seed` gives the seed too").hint("Keep one of the two.");
    }
    boolean isModels = "model".equals(key.value());
    model.workspace().seedRNGs(parameter.isGiven() && !isModels ? parameter.wholeNumber() : context.seed());
    warn = context::warn;
    generator = model.workspace().world().mainRNG();
    stateField = MersenneTwisterFast.class.getDeclaredField("__mt");
    stateField.setAccessible(true);
    state = stateField.get(generator);
    isWatching = !isModels && !Source.wordsOf(settings.get("setup").text()).contains(Parameters.SEED);
  }

  /** Call it after the commands of this key have run. */
  void check(String key) throws ReflectiveOperationException {
    if (isWatching && stateField.get(generator) != state) {
      isWatching = false;
      warn.accept(key + " runs random-seed, which replaces the seed that the scenario gives the model;"
          + " take it out of the model, or write `seed: model` if that is meant");
    }
  }
}

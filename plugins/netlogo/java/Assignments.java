package simgate.netlogo;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.nlogo.agent.Agent;
import org.nlogo.agent.World;
import org.nlogo.api.ValueConstraint;

/** Notices when the model's code sets a variable, even to the value that it had. */
final class Assignments {
  /** NetLogo asks a global's constraint about each new value, and takes the value after clear-all from it. */
  private static final class Constraint implements ValueConstraint {
    private final Object cleared;
    /** A widget's own, or null. */
    private final ValueConstraint inner;
    private boolean wasAsked;

    Constraint(Object cleared, ValueConstraint inner) {
      this.cleared = cleared;
      this.inner = inner;
    }

    @Override
    public void assertConstraint(Object value) throws ValueConstraint.Violation {
      wasAsked = true;
      if (inner != null) {
        inner.assertConstraint(value);
      }
    }

    @Override
    public Object coerceValue(Object value) throws ValueConstraint.Violation {
      return inner == null ? value : inner.coerceValue(value);
    }

    @Override
    public Object defaultValue() {
      return inner == null ? cleared : inner.defaultValue();
    }
  }

  private final World world;
  private final Map<String, Constraint> watched = new HashMap<>();

  Assignments(World world) {
    this.world = world;
  }

  /** Tells whether the global has been set since {@link #forget}. It costs other variables nothing. */
  BooleanSupplier watchGlobal(String name) {
    Constraint constraint = watched.computeIfAbsent(name, unused -> {
      var added = new Constraint(0.0, world.observer().constraint(indexOf(name)));
      world.observer().setConstraint(indexOf(name), added);
      return added;
    });
    return () -> constraint.wasAsked;
  }

  /** The same for a variable of turtles, patches or links. It slows every assignment a little. */
  BooleanSupplier watchAgentVariable(String name) {
    Constraint flag = watched.computeIfAbsent(name, unused -> {
      var added = new Constraint(0.0, null);
      world.addWatcher(upperCase(name), (agent, variable, value) -> added.wasAsked = true);
      return added;
    });
    return () -> flag.wasAsked;
  }

  void forget() {
    watched.values().forEach(constraint -> constraint.wasAsked = false);
  }

  /**
   * Makes a global of the Code tab act as a widget's does, until the result is run: clear-all spares it, and the
   * assignment that would give it its initial value is undone.
   */
  Runnable hold(String name) {
    int index = indexOf(name);
    Object held = world.observer().getVariable(index);
    ValueConstraint before = world.observer().constraint(index);
    world.observer().setConstraint(index, new Constraint(held, null));
    var watcher = new World.VariableWatcher() {
      private boolean isInitialised;

      @Override
      public void update(Agent agent, String variable, Object value) {
        if (value != held && !isInitialised) {
          isInitialised = true;
          world.observer().variables()[index] = held;
        }
      }
    };
    world.addWatcher(upperCase(name), watcher);
    return () -> {
      world.deleteWatcher(upperCase(name), watcher);
      world.observer().setConstraint(index, before);
    };
  }

  private int indexOf(String global) {
    return world.observerOwnsIndexOf(upperCase(global));
  }

  private static String upperCase(String name) {
    return name.toUpperCase(Locale.ROOT);
  }
}

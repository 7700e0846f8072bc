package simgate.netlogo;

import java.util.List;
import java.util.Locale;
import org.nlogo.api.WorldDimensionException;
import org.nlogo.core.WorldDimensions;
import org.nlogo.headless.HeadlessWorkspace;

/** The parameters that size the world, such as world-width and max-pxcor. */
final class WorldSize {
  private static final String HINT = "The world must contain patch 0 0. Around a centred origin its sides are odd."
      + " Where the origin is neither at the centre nor on an edge, give min-pxcor, max-pxcor and the like.";

  private final Model model;
  private final HeadlessWorkspace workspace;
  private final List<Setting> dimensions;

  /** Resizes the world. */
  WorldSize(Model model, List<Setting> parameters) {
    this.model = model;
    workspace = model.workspace();
    dimensions = parameters.stream().filter(this::isDimension).toList();
    WorldDimensions wanted = workspace.world().getDimensions();
    for (Setting dimension : dimensions) {
      wanted = with(dimension, wanted);
    }
    if (!dimensions.isEmpty()) {
      workspace.setDimensions(wanted, workspace.world().patchSize());
    }
    for (Setting dimension : dimensions) {
      // NetLogo passes over a side that it does not know how to grow.
      if (!fits(dimension)) {
        throw refusal(dimension);
      }
    }
  }

  boolean isDimension(Setting parameter) {
    return workspace.world().isDimensionVariable(parameter.name());
  }

  /** The names of those that the world no longer fits. */
  List<String> changed() {
    return dimensions.stream().filter(one -> !fits(one)).map(Setting::name).toList();
  }

  private WorldDimensions with(Setting dimension, WorldDimensions size) {
    int value = dimension.wholeNumber();
    if (dimension.name().toLowerCase(Locale.ROOT).startsWith("min") ? value > 0 : value < 0) {
      throw refusal(dimension);
    }
    try {
      return workspace.world().setDimensionVariable(dimension.name(), value, size);
    } catch (WorldDimensionException impossible) {
      throw refusal(dimension);
    }
  }

  /** Each dimension is also the name of a reporter. */
  private boolean fits(Setting dimension) {
    Object actual = model.reporter(new Setting(dimension.name(), dimension.key())).get();
    return actual.equals((double) dimension.wholeNumber());
  }

  private static RuntimeException refusal(Setting dimension) {
    return dimension.error("this world cannot have " + dimension.name() + " " + dimension.wholeNumber()).hint(HINT);
  }
}

package simgate.netlogo;

import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.nlogo.headless.HeadlessWorkspace;

/** The model's plots, which nobody sees but whose code runs all the same. */
final class Plots {
  static final String TURN_OFF = "Write `plots: false` to run without plots, as headless BehaviorSpace does.";
  private static final String TEXT = "\"(?:[^\"\\\\\\n]++|\\\\.)*+\"";
  /** In a .nlogo file, a plot and each of its pens have a line that ends with their setup and update code. */
  private static final Pattern CODE = Pattern.compile("(?m)" + TEXT + " " + TEXT + "$");
  private static final Pattern PLOT = Pattern.compile("(?m)^PLOT\\n(?:.+\\n)+");

  private Plots() {}

  /** Does what headless BehaviorSpace does before it opens a model. False before NetLogo 6.4, which cannot. */
  static boolean turnOff(HeadlessWorkspace workspace) {
    try {
      var action = Class.forName("org.nlogo.api.PlotCompilationErrorAction");
      Object ignore = Class.forName(action.getName() + "$Ignore$").getField("MODULE$").get(null);
      HeadlessWorkspace.class.getMethod("setPlotCompilationErrorAction", action).invoke(workspace, ignore);
      HeadlessWorkspace.class.getMethod("setShouldUpdatePlots", boolean.class).invoke(workspace, false);
      return true;
    } catch (ReflectiveOperationException absent) {
      return false;
    }
  }

  /** The plots themselves stay, since the Code tab may name them. */
  static String withoutCode(String nlogo) {
    return PLOT.matcher(nlogo).replaceAll(
        plot -> Matcher.quoteReplacement(CODE.matcher(plot.group()).replaceAll("\"\" \"\"")));
  }

  /** The name of a plot whose code has not compiled. */
  static Optional<String> firstBroken(HeadlessWorkspace workspace) {
    var manager = workspace.plotManager();
    for (var plots = manager.plots().iterator(); plots.hasNext(); ) {
      var plot = plots.next();
      try {
        if (manager.hasErrors(plot)) {
          return Optional.of(plot.name());
        }
      } catch (NoSuchElementException notCompiledYet) {
        break;
      }
    }
    return Optional.empty();
  }
}

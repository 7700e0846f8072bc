package simgate.netlogo;

import java.util.stream.Collectors;

/** Fits NetLogo's messages into simgate's. */
final class Messages {
  static final String RESAVE =
      "Open it in NetLogo's desktop program, which also converts older models, and save it again.";

  private Messages() {}

  static String of(Throwable fault) {
    String message = fault.getMessage() == null ? fault.toString() : fault.getMessage();
    return message.strip().replaceFirst("\\.$", "");
  }

  /** The likely fix, or nothing. */
  static String hint(Throwable fault) {
    if (fault instanceof OutOfMemoryError) {
      return "Give Java more memory, for example with JDK_JAVA_OPTIONS=-Xmx16g. Plots grow with each tick. "
          + Plots.TURN_OFF;
    } else if (of(fault).startsWith("Can't find extension")) {
      return "Install it with Tools > Extensions in NetLogo's desktop program, or put its folder beside the model.";
    } else if (of(fault).contains("in an observer context")) {
      return "The scenario's code runs as the observer. For a turtle button, write: ask turtles [ go ]";
    }
    return "";
  }

  /** NetLogo's stack trace, less the message that heads it and the frames of the bridge. */
  static String callers(String trace) {
    return trace.lines()
        .dropWhile(line -> !line.contains("error while "))
        .filter(line -> !line.contains("__EVALUATOR"))
        .collect(Collectors.joining("\n"));
  }
}

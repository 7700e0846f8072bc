package simgate;

import java.util.List;
import simgate.devs.Failure;

/**
 * A failure that the user sees as a few lines. Any other exception also ends the run, and comes with its stack trace.
 * Messages start in lower case with no final stop; hints are sentences.
 */
public final class ModelException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient Failure.Builder failure = Failure.newBuilder();

  /** The run cannot go on. The host adds the model and the time. */
  public ModelException(String message) {
    super(message);
    failure.setMessage(message);
  }

  /**
   * The scenario is at fault. The host names the file and line of the key, which is a path from the model's entry,
   * such as "parameters", "delay".
   */
  public static ModelException badInput(String message, String... key) {
    var exception = new ModelException(message);
    exception.failure.setBadInput(true).addAllKey(List.of(key));
    return exception;
  }

  /** Adds the likely fix. */
  public ModelException hint(String hint) {
    failure.setHint(hint);
    return this;
  }

  /** Adds a stack trace in the simulator's own terms. */
  public ModelException trace(String trace) {
    failure.setTrace(trace);
    return this;
  }

  Failure encode() {
    return failure.build();
  }
}

package simgate;

import java.util.List;

/**
 * One model. The host calls {@link #init}, asks for the next time, and then, for each microstep that concerns the
 * model: processes the internal event and reads the outputs if it is due, delivers the inputs, and asks again.
 *
 * <p>Values arrive as Boolean, Double, Long (a 64-bit integer), String, byte[], List and Map, and are the receiver's
 * own. An output may also be an Integer, Short, Byte or Float, which travel as numbers, or any array or Collection.
 *
 * <p>Times never decrease, and all calls come from one thread. After a call throws, only {@link #close} follows.
 */
public interface Plugin {
  /** The next time of a model that only waits for input. */
  double PASSIVE = Double.POSITIVE_INFINITY;

  Description init(Context context) throws Exception;

  /** Changes nothing observable. */
  double getNextInternalEventTime() throws Exception;

  void processInternalEvent(double time) throws Exception;

  /** What the last internal event emitted on this port, or null. Changes nothing observable. */
  Object getOutputEvent(String port) throws Exception;

  /** Override this to put several values on one port in one event. */
  default List<?> getOutputEvents(String port) throws Exception {
    Object value = getOutputEvent(port);
    return value == null ? List.of() : List.of(value);
  }

  void processExternalEvent(Object value, double time, String port) throws Exception;

  /** The place to flush files: the JVM ends soon afterwards, whatever threads are left. */
  default void close() throws Exception {}

  /** Connects to the host and answers it until the run ends. Then ends the JVM. */
  static void serve(Plugin plugin) {
    Server.serve(plugin);
  }
}

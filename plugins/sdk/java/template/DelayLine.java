import java.util.ArrayDeque;
import java.util.Queue;
import simgate.Context;
import simgate.Description;
import simgate.ModelException;
import simgate.Plugin;

/** Sends each input on after a delay. Replace the queue with calls to your simulator. */
public final class DelayLine implements Plugin {
  private record Pending(double time, Object value) {}

  private final Queue<Pending> queue = new ArrayDeque<>();
  private double delay;
  private Object output;

  @Override
  public Description init(Context context) {
    delay = context.number("delay", 1);
    if (!(delay >= 0)) {
      throw ModelException.badInput("delay must be 0 or more", "parameters", "delay");
    }
    return new Description().input("in").output("out").lookahead(delay);
  }

  @Override
  public double getNextInternalEventTime() {
    return queue.isEmpty() ? PASSIVE : queue.peek().time();
  }

  @Override
  public void processInternalEvent(double time) {
    output = queue.remove().value();
  }

  @Override
  public Object getOutputEvent(String port) {
    return output;
  }

  @Override
  public void processExternalEvent(Object value, double time, String port) {
    queue.add(new Pending(time + delay, value));
  }

  public static void main(String[] arguments) {
    Plugin.serve(new DelayLine());
  }
}

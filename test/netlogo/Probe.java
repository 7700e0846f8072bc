import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import simgate.Context;
import simgate.Description;
import simgate.Plugin;

/** Counts an event each millisecond, and in the last one does what its parameter `act` says. */
public final class Probe implements Plugin {
  private Context context;
  private long events;

  @Override
  public Description init(Context start) {
    context = start;
    return new Description().output("out");
  }

  @Override
  public double getNextInternalEventTime() {
    return isLast() ? PASSIVE : (events + 1) / 1000.0;
  }

  @Override
  public void processInternalEvent(double time) {
    events++;
    switch (isLast() ? context.text("act", "") : "") {
      case "throw" -> throw new IllegalStateException("the probe broke");
      case "warn" -> context.warn("mind the gap");
      case "hang" -> hang();
      case "linger" -> {
        new Thread(Probe::hang).start();
        Runtime.getRuntime().addShutdownHook(new Thread(Probe::hang));
      }
      default -> { }
    }
  }

  @Override
  public Object getOutputEvent(String port) {
    return isLast() ? events : null;
  }

  @Override
  public List<?> getOutputEvents(String port) throws Exception {
    return switch (isLast() ? context.text("act", "") : "") {
      case "several" -> List.of(1, 0.5f, new double[] {1, 2}, Map.of("rows", new int[][] {{3}}));
      case "object" -> List.of(new Object());
      default -> Plugin.super.getOutputEvents(port);
    };
  }

  @Override
  public void processExternalEvent(Object value, double time, String port) {}

  private boolean isLast() {
    return events >= context.number("events", 3);
  }

  private static void hang() {
    while (true) {
      LockSupport.park();
    }
  }

  public static void main(String[] arguments) {
    Plugin.serve(new Probe());
  }
}

package simgate.netlogo;

import simgate.Context;
import simgate.ModelException;

/** Says when go runs, and when its results are reported. Times are in the model's unit. */
abstract class Clock {
  protected final Context context;
  protected final double tickLength;

  private Clock(Setting tick, Context context) {
    this.context = context;
    tickLength = tick.number(context.timeUnit()) / context.timeUnit();
    if (tickLength * context.ticksPerUnit() < 1 - 1e-9) {
      throw tick.error("the tick is shorter than the scenario's resolution").hint("Set a finer resolution.");
    }
  }

  static Clock of(Setting settings, Context context) {
    return settings.get("clock").text().equals("ticks")
        ? new FollowingTicks(settings.get("tick"), context)
        : new CountingGos(settings, context);
  }

  /** Setup has left NetLogo's tick counter at this reading. */
  abstract void begin(double ticks);

  /** When go runs next, given the time of the last report. */
  abstract double nextGo(double now);

  /** When to report a go that ran now, and has left the tick counter at this reading. */
  abstract double afterGo(double now, double ticks, boolean hasStopped);

  /** Each go takes one `tick`, at whose end it runs. */
  private static final class CountingGos extends Clock {
    private final boolean isTickGiven;
    private boolean isWatching;
    private long count;
    private double lastTicks;
    private double firstAdvance = Double.NaN;

    CountingGos(Setting settings, Context context) {
      super(settings.get("tick"), context);
      isTickGiven = settings.get("tick").isGiven();
      isWatching = !settings.get("clock").isGiven();
    }

    @Override
    void begin(double ticks) {
      lastTicks = ticks;
    }

    @Override
    double nextGo(double now) {
      return context.start() + (count + 1) * tickLength;
    }

    @Override
    double afterGo(double now, double ticks, boolean hasStopped) {
      count++;
      if (isWatching && !hasStopped && lastTicks >= 0) {
        watch(ticks - lastTicks, 1e-9 * Math.max(1, ticks));
      }
      lastTicks = ticks;
      return now;
    }

    private void watch(double advance, double tolerance) {
      firstAdvance = Double.isNaN(firstAdvance) ? advance : firstAdvance;
      boolean isUneven = Math.abs(advance - firstAdvance) > tolerance;
      if (isUneven || !isTickGiven && Math.abs(advance - Math.rint(advance)) > tolerance) {
        isWatching = false;
        context.warn("go moves NetLogo's tick counter by " + (isUneven ? "varying amounts" : "fractions")
            + ", but simulated time by one `tick`; write `clock: ticks` to follow the counter,"
            + " or `clock: go` to keep this");
      }
    }
  }

  /** Go runs at the counter's time, once that time's inputs are in, and says how far the counter moves. */
  private static final class FollowingTicks extends Clock {
    private static final int MOST_GOS_AT_ONE_TIME = 10_000;

    private double origin;
    private double lastTicks;
    private int gosAtThisTime;

    FollowingTicks(Setting tick, Context context) {
      super(tick, context);
    }

    @Override
    void begin(double ticks) {
      if (ticks < 0) {
        throw ModelException.badInput("setup has not started NetLogo's tick counter", "clock")
            .hint("Add reset-ticks to the key `setup`.");
      }
      origin = ticks;
      lastTicks = ticks;
    }

    @Override
    double nextGo(double now) {
      double justAfter = (Math.floor(timeOf(lastTicks) * context.ticksPerUnit() + 0.5) + 1) / context.ticksPerUnit();
      return Math.max(now, justAfter);
    }

    @Override
    double afterGo(double now, double ticks, boolean hasStopped) {
      if (ticks < lastTicks) {
        throw new ModelException("go has set NetLogo's tick counter back").hint("Time cannot follow: use `clock: go`.");
      }
      gosAtThisTime = ticks > lastTicks ? 0 : gosAtThisTime + 1;
      if (gosAtThisTime > MOST_GOS_AT_ONE_TIME) {
        throw new ModelException("go has run " + MOST_GOS_AT_ONE_TIME + " times without moving NetLogo's tick counter")
            .hint("Add tick or tick-advance to it, or use `clock: go`.");
      }
      lastTicks = ticks;
      return Math.max(now, timeOf(ticks));
    }

    private double timeOf(double ticks) {
      return context.start() + (ticks - origin) * tickLength;
    }
  }
}

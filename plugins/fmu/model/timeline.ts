import type { InitContext } from '../../../src/protocol/plugin.js';
import { toTick } from '../../../src/protocol/time.js';

const MOST_NUDGES = 100_000;

/**
 * The present, the next communication point and the FMU's next time event. Each is a tick for the kernel and an
 * unrounded time for the FMU, which would otherwise see steps of 1/60 s as uneven and miss an event at 1/3 s.
 */
export class Timeline {
  readonly ticksPerUnit: number;
  readonly startTick: number;
  readonly stopTick: number;
  readonly stop: number;
  /** The stop time for the FMU: later than the scenario's by round-off, if the last step would overshoot that. */
  readonly latestTime: number;

  now: number;
  time: number;
  /** Infinity after the last one. */
  pointTick: number;
  pointTime: number;
  lastPointTick = NaN;
  eventTick = Infinity;

  private eventTime = Infinity;
  private pointIndex = 0;
  private readonly stepTicks: number;

  /** With `endsOnStop`, a stop time between two communication points is one too. */
  constructor(
    { start, stop, ticksPerUnit }: Pick<InitContext, 'start' | 'stop' | 'ticksPerUnit'>,
    readonly step: number,
    private readonly endsOnStop: boolean,
  ) {
    this.ticksPerUnit = ticksPerUnit;
    this.now = this.pointTick = this.startTick = toTick(start, ticksPerUnit);
    this.time = this.pointTime = start;
    this.stopTick = toTick(stop, ticksPerUnit);
    const ticks = step * ticksPerUnit;
    const isWhole = Math.abs(ticks - Math.round(ticks)) <= 4 * Number.EPSILON * ticks;
    this.stepTicks = isWhole ? Math.round(ticks) : ticks;
    const last = this.startTick + Math.round((this.stopTick - this.startTick) / this.stepTicks) * this.stepTicks;
    this.stop = Math.floor(last + 0.5) === this.stopTick ? last / ticksPerUnit : stop;
    const lastFixedStepEnd = (last - this.stepTicks) / ticksPerUnit + step;
    const overshoots = !endsOnStop && this.tickOf(lastFixedStepEnd) === this.stopTick;
    this.latestTime = Math.max(stop, this.stop, overshoots ? lastFixedStepEnd : stop);
  }

  /** A stop time for the FMU that leaves room for nudges at the scenario's. */
  get nudgedStop(): number {
    return this.latestTime + MOST_NUDGES * this.nudgeAt(this.latestTime);
  }

  /** The length of a step that lets next to no time pass, but is not lost in a solver's round-off. */
  nudgeAt(time: number): number {
    const roundOff = Number.EPSILON * Math.max(Math.abs(time), this.step);
    return Math.max(16 * roundOff, Math.min(1024 * roundOff, 1 / (16 * this.ticksPerUnit)));
  }

  tickOf(time: number): number {
    return toTick(time, this.ticksPerUnit);
  }

  timeOf(tick: number): number {
    if (tick === this.eventTick) return this.eventTime;
    if (tick === this.pointTick) return this.pointTime;
    return tick === this.now ? this.time : tick / this.ticksPerUnit;
  }

  /** Returns whether that passed a communication point. */
  moveTo(tick: number): boolean {
    this.time = this.timeOf(tick);
    this.now = tick;
    if (tick !== this.pointTick) return false;
    this.placeNextPoint();
    return true;
  }

  /** Where no time event is scheduled. */
  moveToPoint(): void {
    this.time = this.pointTime;
    this.now = this.pointTick;
    this.placeNextPoint();
  }

  private placeNextPoint(): void {
    this.lastPointTick = this.pointTick;
    const exact = this.startTick + ++this.pointIndex * this.stepTicks;
    this.pointTick = Math.floor(exact + 0.5);
    this.pointTime = exact / this.ticksPerUnit;
    if (this.pointTick >= this.stopTick) this.placeLastPoint();
  }

  /**
   * Replaces the time event by the first of these. Those on one tick are one event, at the latest time. One that is not
   * in the future is due at once.
   */
  scheduleEvent(eventTime: number, clockTime: number): void {
    if (eventTime <= this.time || this.tickOf(clockTime) <= this.now) {
      [this.eventTick, this.eventTime] = [this.now, this.time];
      return;
    }
    const times = [eventTime, clockTime];
    this.eventTick = Math.max(this.tickOf(Math.min(...times)), this.now + 1);
    this.eventTime = Math.max(...times.filter((time) => this.tickOf(time) <= this.eventTick));
    if (this.eventTick === this.stopTick) this.eventTime = Math.min(this.eventTime, this.latestTime);
  }

  private placeLastPoint(): void {
    const isReached = this.now < this.stopTick && (this.endsOnStop || this.pointTick === this.stopTick);
    this.pointTick = isReached ? this.stopTick : Infinity;
    this.pointTime = this.stop;
  }
}

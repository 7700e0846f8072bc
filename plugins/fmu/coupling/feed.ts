import type { Connection } from './connection.js';
import { ErrorEstimate } from './error-estimate.js';
import type { Probing, Response } from './probe.js';
import {
  addScaled,
  bendOf,
  coefficientsOf,
  confine,
  line,
  meanOf,
  partOf,
  reduce,
  valueOf,
  type Segment,
} from './segment.js';

/** A signal that starts from 0 counts as this share of its nominal size, or its first steps would have to be tiny. */
const LEAST_SIZE = 1e-3;
/** Nudges make a signal drift by less than this share of its change over a step. */
const DRIFT = 1e-6;

/** What one input is given over each step, and how far that turns out to be from what its sources did. */
export class Feed {
  readonly estimate = new ErrorEstimate();
  /** How its member answers to it, once that has been measured. */
  response?: Response;
  /** Added to the input for the next step of a member with a fixed one. */
  offset = 0;
  private isKept = false;
  private given = line(0, 0);
  private from = NaN;
  private to = NaN;
  /** The input's integral over ticks, and their count, since the last step of a member whose steps span several. */
  private integral = 0;
  private elapsed = 0;
  private readonly hasMemory: boolean;

  constructor(
    readonly connection: Connection,
    readonly isInCycle: boolean,
    /** The outputs of a point need not be renewed for a correction of the input within this share of its size. */
    private readonly tolerance = 0,
  ) {
    const { stateCount, modelExchange, outputs } = connection.member.frame.instance.description;
    // Many co-simulation FMUs keep their states to themselves, and those mostly declare no dependencies either.
    const isCandid = modelExchange !== undefined || outputs.every(({ dependencies }) => dependencies?.length);
    this.hasMemory = stateCount > 0 || !isCandid;
  }

  get needsResponse(): boolean {
    return (this.isInCycle || this.hasMemory) && !this.connection.member.frame.samplesInputs;
  }

  /** Sets the input for a step, or for what a probe has left of it. */
  give(from: number, to: number, highestOrder: number, probing?: Probing): void {
    const { connection } = this;
    const { member, element } = connection;
    const { timeline, inputs, hasFixedStep, samplesInputs } = member.frame;
    if (samplesInputs) return;
    const course = connection.over(from, to, highestOrder);
    let given = reduce(course, member.inputDegree);
    if (highestOrder === 0 && this.isInCycle) given = line(course.end, course.end);
    if (this.isKept) given = { ...given, start: connection.value };
    this.isKept = false;
    if (hasFixedStep && (this.elapsed > 0 || member.inputDegree === 0)) {
      // It cannot be shown the step's last value afterwards, so it gets that throughout if it passes its input on.
      const mean = (this.integral + meanOf(course) * (to - from)) / (this.elapsed + to - from);
      const value = connection.isPassedOn || (highestOrder === 0 && this.isInCycle) ? course.end : mean;
      given = line(value, value);
    }
    [this.given, this.from, this.to] = [given, from, to];
    let shift = this.offset;
    this.offset = 0;
    if (probing?.ticks) {
      // The rest of the step makes up for what the input has missed.
      const missed = (meanOf(partOf(given, 0, probing.ticks / (to - from))) - course.start) * probing.ticks;
      shift = (missed - (probing.excesses.get(connection) ?? 0)) / (to - from - probing.ticks);
    }
    if (shift !== 0) given = confine(addScaled(undefined, given, 1, shift), connection.min, connection.max);
    const length = (to - from) / timeline.ticksPerUnit;
    inputs.continuous.follow(element, coefficientsOf(given, length), from / timeline.ticksPerUnit);
    connection.value = given.end;
    connection.slack = DRIFT * Math.abs(course.end - course.start);
    if (!connection.reachesTaps && !connection.isWatched) connection.slack += this.tolerance * connection.peak;
  }

  /** An event has been found with the value given. A correction could undo it, so the next step brings that in gently. */
  keep(tick: number): void {
    const { connection } = this;
    if (connection.member.frame.samplesInputs) return;
    const { start, end } = connection.over(tick - 1, tick, 0);
    connection.value = valueOf(this.given, (tick - this.from) / (this.to - this.from));
    connection.slack += 2 * Math.max(Math.abs(start - connection.value), Math.abs(end - connection.value));
    this.isKept = true;
  }

  /** Gives a member that samples its inputs their present value, if it stands at one of its points. */
  latch(now: number, highestOrder: number): void {
    const { connection } = this;
    const { timeline, inputs, samplesInputs } = connection.member.frame;
    if (!samplesInputs || timeline.lastPointTick !== now) return;
    inputs.continuous.hold(connection.element, (connection.value = connection.read(now, highestOrder)));
  }

  /** The error of a step whose samples are all in, as a share of the signal's size. */
  errorOver(from: number, to: number, highestOrder: number): number {
    const course = this.connection.over(from, to, highestOrder);
    return this.relative(this.defectOf(course, from, to), course);
  }

  /** Counts a step that has been taken for good, and returns its error as `errorOver` does. */
  account(from: number, to: number, highestOrder: number, rateError: number): number {
    const { member } = this.connection;
    if (member.frame.samplesInputs || member.hasEnded) return 0;
    const course = this.connection.over(from, to, highestOrder);
    if (this.isInCycle) this.estimate.addRateError(course.end - course.start, rateError);
    if (!member.frame.hasFixedStep) {
      const defect = this.defectOf(course, from, to);
      this.estimate.add(course, to - from);
      this.estimate.addDefect(to - from, defect, this.response?.settlingRate ?? 0);
      return this.relative(defect, course);
    }
    this.integral += meanOf(course) * (to - from);
    this.elapsed += to - from;
    this.estimate.add(course, to - from);
    if (member.standsAt(to)) this.accountForWholeStep(course, from, to);
    // Shorter steps of the others would not mend it.
    return 0;
  }

  private accountForWholeStep(course: Segment, from: number, to: number): void {
    const { integral, elapsed, given, connection } = this;
    const ofMean =
      elapsed === to - from ? this.defectOf(course, from, to) : Math.abs(meanOf(given) - integral / elapsed);
    const isCorrected = connection.member.canReevaluate;
    const ofEnd = connection.isPassedOn && !isCorrected ? Math.abs(given.end - course.end) : 0;
    this.estimate.addDefect(elapsed, Math.max(this.hasMemory ? ofMean : 0, ofEnd), 0);
    this.integral = this.elapsed = 0;
  }

  /** The constant error of the input that would do as much harm as the difference between `course` and what it got. */
  private defectOf(course: Segment, from: number, to: number): number {
    const { member } = this.connection;
    if (!this.hasMemory) return 0;
    const length = this.to - this.from;
    const given = partOf(this.given, (from - this.from) / length, (to - this.from) / length);
    const ofMean = Math.abs(meanOf(given) - meanOf(course)) + course.doubt;
    // A member that settles within the step minds the input's last value, and not its mean.
    const settling = (this.response?.settlingRate ?? 0) * (to - from);
    const ofSlope = Math.abs(given.end - given.start - (course.end - course.start)) * Math.min(settling / 12, 0.5);
    // What a held input does to the state within the step is of the same order as its curvature.
    return ofMean + ofSlope + (member.inputDegree === 0 ? Math.abs(bendOf(course)) / 12 : 0);
  }

  private relative(defect: number, course: Segment): number {
    const { peak, variable } = this.connection;
    return defect / Math.max(peak, Math.abs(course.end), LEAST_SIZE * Math.abs(variable.nominal || 1));
  }
}

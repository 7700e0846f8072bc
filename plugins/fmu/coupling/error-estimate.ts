import { meanOf, type Segment } from './segment.js';

/** Changes below this share of a signal's size are taken for noise. */
const NOISE = 1e-7;

/** Adds up the error of one input over a run, and how much the input has varied. */
export class ErrorEstimate {
  // Integrals over ticks.
  private duration = 0;
  private defect = 0;
  private integral = 0;
  private size = 0;
  private deviation = 0;
  private instability = 0;
  private travel = 0;
  /** The defect as a fast receiver passes it on: brief, but hardly weakened. */
  private felt = 0;
  private mostFelt = 0;
  private least = Infinity;
  private most = -Infinity;

  add(course: Segment, length: number): void {
    const mean = meanOf(course);
    const change = Math.abs(course.end - course.start);
    this.duration += length;
    this.integral += mean * length;
    this.size += Math.max(Math.abs(mean), change / 4) * length;
    this.deviation += Math.max(Math.abs(mean - this.integral / this.duration), change / 4) * length;
    this.travel += change;
    this.least = Math.min(this.least, course.start, course.end);
    this.most = Math.max(this.most, course.start, course.end);
  }

  /** `settlingRate` is how fast the receiver follows its input, per tick. */
  addDefect(length: number, defect: number, settlingRate: number): void {
    this.defect += defect * length;
    this.felt += (defect - this.felt) * -Math.expm1(-settlingRate * length);
    this.mostFelt = Math.max(this.mostFelt, this.felt);
  }

  /** The input's loop is so stiff for this step that the rate at which it changes is wrong by this share. */
  addRateError(change: number, share: number): void {
    this.instability += Math.abs(change) * share;
  }

  /**
   * The mean error against the signal's mean distance from its own mean, or the largest against its range. In a cycle
   * an error comes back round, and so adds up with every swing of the signal.
   */
  share(isInCycle: boolean): number {
    const range = Math.max(this.most - this.least, (NOISE * this.size) / this.duration);
    if (!(range > 0)) return 0;
    const swings = isInCycle ? Math.max(1, this.travel / range) : 1;
    const variation = Math.max(Math.min(this.deviation, this.size), NOISE * this.size);
    const lasting = (swings * this.defect) / variation;
    const brief = ((isInCycle ? 2 : 1) * this.mostFelt) / range;
    const share = Math.max(lasting, brief) + this.instability / range;
    return share <= 1 ? share : 1;
  }
}

import { locateBySecant } from './roots.js';
import type { Ahead } from './types.js';

const GROWTH = 1.9;
/** How many times over a change must exceed the bend for the curve to count as monotonic. */
const MONOTONIC_MARGIN = 4;
/** A change within one tick that is this many times the slope before it. */
const JUMP = 1000;

/** Fills `out` with the indicators at a tick. False if they cannot be evaluated there. */
export type Sampler = (tick: number, out: Float64Array) => boolean;

/**
 * Finds the first tick at which an indicator changes side. Comparing the ends of each solver step would miss an
 * indicator that dips across zero and back, so the scanner has a stride of its own. It accepts a stride only if,
 * judging by the bend of the last samples, each indicator is monotonic there or stays well clear of zero.
 */
export class Scanner {
  /** No indicator crosses before this tick. */
  tick = 0;
  /** Those that cross at `tick`. The scan ends there. */
  crossings: Ahead['crossings'] = [];
  /** The indicators at `tick`. */
  values: Float64Array;
  /** The sample being judged, and between strides the one before `values`. */
  trial: Float64Array;
  private readonly probe: Float64Array;
  /** First and second divided differences of the last samples. */
  private readonly slopes: Float64Array;
  private readonly bends: Float64Array;
  private lastGap = 0;
  private stride = 1;
  /** Strides this short pass unexamined. It grows while an indicator is mere noise, which no stride would resolve. */
  private finest = 1;

  constructor(
    count: number,
    private readonly sample: Sampler,
  ) {
    const vector = () => new Float64Array(count);
    [this.values, this.trial, this.probe, this.slopes, this.bends] = [vector(), vector(), vector(), vector(), vector()];
  }

  /** False if the indicators cannot be evaluated. */
  start(tick: number, stride: number): boolean {
    this.tick = tick;
    this.crossings = [];
    this.lastGap = 0;
    this.stride = stride;
    this.finest = 1;
    return this.values.length === 0 || this.sample(tick, this.values);
  }

  /** Moves on by one stride, to `limit` at most. False if the indicators cannot be evaluated at the next tick. */
  advance(limit: number, longestStride: number): boolean {
    if (this.values.length === 0) {
      this.tick = limit;
      return true;
    }
    // The first sample is one tick on, to learn the slopes.
    let gap = this.lastGap === 0 ? 1 : Math.min(Math.ceil(this.stride), longestStride, limit - this.tick);
    for (; ; this.stride = gap = Math.ceil(gap / 2)) {
      if (!this.sample(this.tick + gap, this.trial)) {
        if (gap === 1) return false;
      } else if (this.lastGap === 0 || this.isResolved(gap)) {
        this.finest = Math.max(1, 0.8 * this.finest);
        break;
      } else if (gap <= this.finest) {
        this.finest *= 2;
        break;
      }
    }
    if (this.firstCrossed(this.trial) >= 0) this.locate(this.tick + gap);
    else this.accept(gap);
    return true;
  }

  /** Whether an indicator that has just crossed did so by a jump. */
  hasJumped(index: number): boolean {
    return this.lastGap > 0 && Math.abs(this.values[index] - this.trial[index]) > JUMP * Math.abs(this.slopes[index]);
  }

  /** Counts the indicators as crossed at this tick that have other sides in `later`. False if there is none. */
  anticipate(later: Float64Array): boolean {
    this.crossings = this.crossingsTo(later);
    return this.crossings.length > 0;
  }

  private isResolved(gap: number): boolean {
    const { values, trial, slopes, bends } = this;
    const span = gap + this.lastGap;
    for (let i = 0; i < values.length; i++) {
      const change = trial[i] - values[i];
      const bend = (change / gap - slopes[i]) / span;
      // Four times the most that a parabola with this bend strays from its chord.
      const bulge = Math.max(Math.abs(bend), Math.abs(bends[i])) * gap * gap;
      const isMonotonic = Math.abs(change) >= MONOTONIC_MARGIN * bulge;
      const isPositive = values[i] > 0;
      if (trial[i] > 0 !== isPositive) {
        if (!isMonotonic) return false;
      } else {
        // If it was heading across, it may have got there and then jumped back.
        const expected = values[i] + gap * (slopes[i] + bends[i] * span);
        if (expected > 0 !== isPositive) return false;
        if (!isMonotonic && Math.min(Math.abs(values[i]), Math.abs(trial[i])) < bulge) return false;
      }
    }
    return true;
  }

  private accept(gap: number): void {
    const { values, trial, slopes, bends, lastGap } = this;
    for (let i = 0; i < values.length; i++) {
      const slope = (trial[i] - values[i]) / gap;
      bends[i] = lastGap === 0 ? 0 : (slope - slopes[i]) / (gap + lastGap);
      slopes[i] = slope;
    }
    this.values = trial;
    this.trial = values;
    this.tick += gap;
    this.lastGap = gap;
    this.stride = Math.max(this.stride, GROWTH * gap);
  }

  /** Narrows the bracket whose ends are in `values` and `trial`, led by one crossed indicator after another. */
  private locate(high: number): void {
    const { values, trial, probe } = this;
    let low = this.tick;
    while (high - low > 1) {
      const leader = this.firstCrossed(trial);
      locateBySecant(low, high, values[leader], trial[leader], (tick) => {
        if (!this.sample(tick, probe)) probe.set(trial);
        if (tick < high && this.firstCrossed(probe) >= 0) {
          high = tick;
          trial.set(probe);
        } else if (tick < high) {
          low = tick;
          values.set(probe);
        }
        return probe[leader];
      });
    }
    this.crossings = this.crossingsTo(trial);
    [this.tick, this.values, this.trial] = [high, trial, values];
  }

  private crossingsTo(sample: Float64Array): Ahead['crossings'] {
    const crossings = [];
    for (let index = 0; index < sample.length; index++) {
      if (sample[index] > 0 !== this.values[index] > 0) crossings.push({ index, rising: sample[index] > 0 });
    }
    return crossings;
  }

  private firstCrossed(sample: Float64Array): number {
    for (let i = 0; i < sample.length; i++) if (sample[i] > 0 !== this.values[i] > 0) return i;
    return -1;
  }
}

import type { Notices } from '../notices.js';
import type { Gauge } from './gauge.js';

const FEWEST_PROBES = 100;
const MOST_DRIFT = 0.01;
/** States within this many times the error of a step are not resolved. */
const TINY = 30;
const NEGLIGIBLE = 1e-4;

/** Adds up the defects at the probes, to tell of errors that are within each step's allowance and yet large in the end. */
export class Drift {
  private probes = 0;
  private readonly defects: Float64Array;
  private readonly absoluteDefects: Float64Array;
  private readonly travels: Float64Array;
  /** In multiples of a step's error. */
  private firstSize?: number;
  private hasBeenLarge = false;

  constructor(
    private readonly gauge: Gauge,
    private readonly notices: Notices,
  ) {
    [this.defects, this.absoluteDefects, this.travels] = [gauge.vector(), gauge.vector(), gauge.vector()];
  }

  noteState(tick: number, state: Float64Array): void {
    if (this.hasBeenLarge) return;
    const size = state.reduce((most, value, i) => Math.max(most, Math.abs(value) / this.gauge.errorOf(state, i)), 0);
    this.firstSize ??= size;
    // Not only at the end, since the errors alone may make such a state large.
    if (this.firstSize > NEGLIGIBLE) this.judgeSize(tick);
    this.hasBeenLarge = size > TINY;
  }

  /** A probe that stands for this much time. */
  add(time: number, derivatives: Float64Array, slopes: Float64Array): void {
    this.probes++;
    for (let i = 0; i < slopes.length; i++) {
      this.defects[i] += time * (slopes[i] - derivatives[i]);
      this.absoluteDefects[i] += time * Math.abs(slopes[i] - derivatives[i]);
      this.travels[i] += time * Math.abs(derivatives[i]);
    }
  }

  /** At the stop time. */
  judge(tick: number, state: Float64Array): void {
    const { gauge, defects, travels } = this;
    if (!this.hasBeenLarge) this.judgeSize(tick);
    if (gauge.accuracy.key !== 'quantum' || this.probes < FEWEST_PROBES) return;
    const isOff = (i: number) => Math.abs(defects[i]) > Math.max(MOST_DRIFT * travels[i], 5 * gauge.errorOf(state, i));
    const meter = state.findIndex((_, i) => isOff(i) && this.isMeter(tick, state, i));
    if (meter >= 0)
      this.tell(tick, meter, `has drifted by about ${Math.ceil((100 * Math.abs(defects[meter])) / travels[meter])}%`);
  }

  private judgeSize(tick: number): void {
    const blurred = this.absoluteDefects.findIndex((sum, i) => sum > MOST_DRIFT * this.travels[i]);
    if (blurred < 0 || this.probes < FEWEST_PROBES) return;
    this.tell(tick, blurred, "is inexact, as no state is much larger than the solver's error");
  }

  private tell(tick: number, state: number, what: string): void {
    const { problem, accuracy } = this.gauge;
    this.notices.add('drift', tick, `${problem.nameOf(state)} ${what}; set a smaller ${accuracy.key}`);
  }

  /** No derivative reads it, so nothing undoes its error. */
  private isMeter(tick: number, state: Float64Array, index: number): boolean {
    const { gauge } = this;
    const [plain, nudged, other] = [gauge.vector(), gauge.vector(), state.slice()];
    other[index] += (state[index] < 0 ? -1 : 1) * gauge.errorOf(state, index);
    const isKnown = gauge.derivatives(tick, state, plain) && gauge.derivatives(tick, other, nudged);
    return isKnown && plain.every((value, i) => value === nudged[i]);
  }
}

import type { Problem } from '../problem.js';
import { combine, relativeError, type Scheme } from './scheme.js';

const NODES = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGE_WEIGHTS = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR_WEIGHTS = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const QUARTIC_WEIGHTS = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];

/** The explicit 5(4) pair of Dormand and Prince, with dense output of order 4. */
export class DormandPrince implements Scheme {
  readonly errorOrder = 5;
  readonly terms = 5;
  readonly next: Float64Array;
  readonly nextSlope: Float64Array;
  private readonly slopes: Float64Array[];
  private readonly trial: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
  ) {
    const vector = () => new Float64Array(problem.size);
    this.slopes = ERROR_WEIGHTS.map(vector);
    [this.next, this.nextSlope, this.trial, this.scratch] = [vector(), this.slopes[6], vector(), vector()];
  }

  attempt(time: number, size: number, state: Float64Array, slope: Float64Array): number {
    const { problem, slopes } = this;
    slopes[0].set(slope);
    for (let stage = 0; stage < NODES.length; stage++) {
      const point = stage === NODES.length - 1 ? this.next : this.trial;
      combine(point, state, size, STAGE_WEIGHTS[stage], slopes);
      if (!problem.derivatives(time + NODES[stage] * size, point, slopes[stage + 1])) return Infinity;
    }
    combine(this.scratch, undefined, size, ERROR_WEIGHTS, slopes);
    return relativeError(this.scratch, state, problem.nominals) / this.tolerance;
  }

  denseOutput(size: number, state: Float64Array): number[] {
    combine(this.scratch, undefined, size, QUARTIC_WEIGHTS, this.slopes);
    const coefficients: number[] = [];
    for (let i = 0; i < state.length; i++) {
      // Hermite's cubic through both ends, plus a multiple of θ²(1 - θ)².
      const change = this.next[i] - state[i];
      const first = size * this.slopes[0][i];
      const last = size * this.nextSlope[i];
      const quartic = this.scratch[i];
      const square = 3 * change - 2 * first - last + quartic;
      coefficients.push(state[i], first, square, first + last - 2 * change - 2 * quartic, quartic);
    }
    return coefficients;
  }

  /** The last two stages share their time, so their slopes differ only through the state. */
  fastestRate(): number {
    let slopeGap = 0;
    let stateGap = 0;
    for (let i = 0; i < this.next.length; i++) {
      const scale = Math.abs(this.next[i]) + this.problem.nominals[i];
      slopeGap += ((this.nextSlope[i] - this.slopes[5][i]) / scale) ** 2;
      stateGap += ((this.next[i] - this.trial[i]) / scale) ** 2;
    }
    return stateGap > 0 ? Math.sqrt(slopeGap / stateGap) : 0;
  }
}

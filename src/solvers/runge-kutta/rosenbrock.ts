import type { Problem } from '../problem.js';
import { LinearSolver } from './lu.js';
import { combine, relativeError, type Scheme } from './scheme.js';

const GAMMA = 0.25;
const NODES = [0, 0.386, 0.21, 0.63, 1, 1];
const TIME_WEIGHTS = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const FIFTH_STAGE = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const STATE_WEIGHTS = [
  [],
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  FIFTH_STAGE,
  [...FIFTH_STAGE, 1],
];
const RESULT_WEIGHTS = [...FIFTH_STAGE, 1, 1];
const SLOPE_WEIGHTS = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
];
const BOW_WEIGHTS = [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662];
const SKEW_WEIGHTS = [-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872];

const NUDGE = Math.sqrt(Number.EPSILON);
const POWER_ITERATIONS = 6;

/**
 * RODAS of Hairer and Wanner: linearly implicit, L-stable, of order 4(3), with a dense Jacobian by differences.
 * Its dense output is x0 + θ (x1 - x0) + θ (1 - θ) (bow + θ skew).
 */
export class Rosenbrock implements Scheme {
  readonly errorOrder = 4;
  readonly terms = 4;
  readonly next: Float64Array;
  readonly nextSlope: Float64Array;
  private readonly stages: Float64Array[];
  private readonly jacobianColumns: Float64Array[];
  private readonly timeSlope: Float64Array;
  private readonly bow: Float64Array;
  private readonly skew: Float64Array;
  private readonly trial: Float64Array;
  private readonly scratch: Float64Array;
  private readonly linear: LinearSolver;

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
  ) {
    const vectors = (length: number) => Array.from({ length }, () => new Float64Array(problem.size));
    [this.next, this.nextSlope, this.timeSlope, this.bow, this.skew, this.trial, this.scratch] = vectors(7);
    this.stages = vectors(NODES.length);
    this.jacobianColumns = vectors(problem.size);
    this.linear = new LinearSolver(problem.size);
  }

  attempt(time: number, size: number, state: Float64Array, slope: Float64Array, isRetry: boolean): number {
    const { problem, stages, trial } = this;
    if (!isRetry) this.differentiateByState(time, state, slope);
    if (!this.differentiateByTime(time, size, state, slope)) return Infinity;
    this.factor(size);
    for (let s = 0; s < stages.length; s++) {
      const stage = stages[s];
      combine(trial, state, 1, STATE_WEIGHTS[s], stages);
      if (s === 0) stage.set(slope);
      else if (!problem.derivatives(time + NODES[s] * size, trial, stage)) return Infinity;
      combine(stage, stage, 1 / size, SLOPE_WEIGHTS[s], stages);
      for (let i = 0; i < stage.length; i++) stage[i] += size * TIME_WEIGHTS[s] * this.timeSlope[i];
      this.linear.solve(stage);
    }
    const error = relativeError(stages[5], state, problem.nominals) / this.tolerance;
    if (error > 1) return error;
    combine(this.next, state, 1, RESULT_WEIGHTS, stages);
    if (!problem.derivatives(time + size, this.next, this.nextSlope)) return Infinity;
    combine(this.bow, undefined, 1, BOW_WEIGHTS, stages);
    combine(this.skew, undefined, 1, SKEW_WEIGHTS, stages);
    return Math.max(error, this.errorAt(0.25, time, size, state), this.errorAt(0.75, time, size, state));
  }

  denseOutput(_size: number, state: Float64Array): number[] {
    const { next, bow, skew } = this;
    const coefficients: number[] = [];
    for (let i = 0; i < state.length; i++) {
      coefficients.push(state[i], next[i] - state[i] + bow[i], skew[i] - bow[i], -skew[i]);
    }
    return coefficients;
  }

  /** The Jacobian's spectral radius, by power iteration. */
  fastestRate(): number {
    let vector = Array.from(this.next, (_, i) => Math.cos(i));
    let rate = 0;
    for (let round = 0; round < POWER_ITERATIONS; round++) {
      combine(this.scratch, undefined, 1, vector, this.jacobianColumns);
      const growth = Math.hypot(...this.scratch);
      if (growth === 0) return 0;
      vector = Array.from(this.scratch, (value) => value / growth);
      // An oscillation grows unevenly from round to round, so take the mean of two.
      rate = round === POWER_ITERATIONS - 1 ? Math.sqrt(rate * growth) : growth;
    }
    return rate;
  }

  /** A stiff state ends any step on target, however poor the curve in between, so check the curve as well. */
  private errorAt(share: number, time: number, size: number, state: Float64Array): number {
    const { next, bow, skew, trial, scratch: defect } = this;
    for (let i = 0; i < state.length; i++) {
      trial[i] = state[i] + share * (next[i] - state[i] + (1 - share) * (bow[i] + share * skew[i]));
    }
    if (!this.problem.derivatives(time + share * size, trial, defect)) return Infinity;
    for (let i = 0; i < state.length; i++) {
      defect[i] -= (next[i] - state[i] + (1 - 2 * share) * bow[i] + share * (2 - 3 * share) * skew[i]) / size;
    }
    this.linear.solve(defect);
    return relativeError(defect, state, this.problem.nominals) / this.tolerance;
  }

  private differentiateByState(time: number, state: Float64Array, slope: Float64Array): void {
    const { problem, trial } = this;
    trial.set(state);
    this.jacobianColumns.forEach((column, j) => {
      const nudge = NUDGE * Math.max(Math.abs(state[j]), problem.nominals[j] / 1000);
      const succeeds = (change: number) => ((trial[j] = state[j] + change), problem.derivatives(time, trial, column));
      // The state may lie on the edge of the region where the system is defined.
      if (!succeeds(nudge) && !succeeds(-nudge)) column.set(slope);
      for (let i = 0; i < column.length; i++) column[i] = (column[i] - slope[i]) / (trial[j] - state[j]);
      trial[j] = state[j];
    });
  }

  private differentiateByTime(time: number, size: number, state: Float64Array, slope: Float64Array): boolean {
    const { problem, timeSlope } = this;
    const nudge = problem.representable(time, size * 1e-6);
    if (!problem.derivatives(time + nudge, state, timeSlope)) return false;
    for (let i = 0; i < slope.length; i++) timeSlope[i] = (timeSlope[i] - slope[i]) / nudge;
    return true;
  }

  private factor(size: number): void {
    this.linear.rows.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] = -this.jacobianColumns[j][i];
      row[i] += 1 / (GAMMA * size);
    });
    this.linear.factor();
  }
}

import type { Problem } from '../problem.js';
import type { SolverContext } from '../types.js';

/** What the checks must know of a method. Its figures are multiples of `errorOf`. */
export interface Accuracy {
  /** The error that one step may make in a state. */
  errorOf(value: number, nominal: number): number;
  /** A sound step stays well within this. */
  slack: number;
  /** What the errors add up to over one swing of an oscillation. */
  drift: number;
  /** The option that makes it more exact. */
  key: 'tolerance' | 'quantum';
  /** For a method that starts with steps of first order: how many it needs for a bounce. */
  stepsABounce?: number;
}

/** False if the system cannot be evaluated there. */
export type Evaluation = (tick: number, state: Float64Array, out: Float64Array) => boolean;

/** Fills in the state at a tick that has been scanned. */
export type StateSource = (tick: number, out: Float64Array) => void;

/** States are nudged in this many groups, so that a large system costs no more evaluations. */
const GROUPS = 8;
const GOLDEN = 0.6180339887498949;

/** Evenly spread from 0 to 1, and with no period. */
export function scatter(index: number): number {
  return (index * GOLDEN) % 1;
}

/** The system as the checks see it: by tick, and with no effect on the method. A failure tells them nothing. */
export class Gauge {
  readonly size: number;
  readonly ticksPerUnit: number;
  private readonly nudged: Float64Array;

  constructor(
    readonly problem: Problem,
    readonly accuracy: Accuracy,
    readonly context: SolverContext,
  ) {
    this.size = problem.size;
    this.ticksPerUnit = context.ticksPerUnit;
    this.nudged = this.vector();
  }

  readonly derivatives: Evaluation = (tick, state, out) => {
    try {
      this.problem.system.derivatives(tick / this.ticksPerUnit, state, out);
    } catch {
      return false;
    }
    for (let i = 0; i < out.length; i++) if (!Number.isFinite(out[i])) return false;
    return true;
  };

  readonly indicators: Evaluation = (tick, state, out) => {
    try {
      this.problem.system.indicators(tick / this.ticksPerUnit, state, out);
    } catch {
      return false;
    }
    return !out.includes(NaN);
  };

  vector(): Float64Array {
    return new Float64Array(this.size);
  }

  indicatorVector(): Float64Array {
    return new Float64Array(this.problem.system.indicatorCount);
  }

  errorOf(state: Float64Array, index: number): number {
    return this.accuracy.errorOf(state[index], this.problem.nominals[index]);
  }

  errorsOf(state: Float64Array): Float64Array {
    return state.map((_, i) => this.errorOf(state, i));
  }

  /** The state's size plus its nominal value. */
  scaleOf(state: Float64Array, index: number): number {
    return Math.abs(state[index]) + this.problem.nominals[index];
  }

  /** How long these derivatives take to move some state by so many times its error. */
  timeToMove(state: Float64Array, slopes: Float64Array, errors: number): number {
    return slopes.reduce(
      (time, slope, i) => Math.min(time, (errors * this.errorOf(state, i)) / Math.abs(slope)),
      Infinity,
    );
  }

  /** About how far each result, which is `base` at this state, moves if the states are off by `errors`. */
  sensitivity(
    evaluate: Evaluation,
    tick: number,
    state: Float64Array,
    base: Float64Array,
    errors: Float64Array,
  ): Float64Array {
    const { nudged, size } = this;
    const moved = new Float64Array(base.length);
    const sum = new Float64Array(base.length);
    for (let group = 0; group < Math.min(GROUPS, size); group++) {
      nudged.set(state);
      // Away from 0, where many models end, and unevenly, so that a difference of two states moves too.
      for (let i = group; i < size; i += GROUPS) {
        nudged[i] += (state[i] < 0 ? -1 : 1) * errors[i] * (1 + scatter(i - group));
      }
      if (evaluate(tick, nudged, moved)) for (let i = 0; i < sum.length; i++) sum[i] += Math.abs(moved[i] - base[i]);
    }
    return sum;
  }

  /** For messages. */
  seconds(ticks: number, digits = 6): string {
    return `${Number(((ticks / this.ticksPerUnit) * (this.context.timeUnit ?? 1)).toPrecision(digits))} s`;
  }
}

/** The state after moving in a straight line. */
export function moved(state: Float64Array, slopes: Float64Array, time: number): Float64Array {
  return state.map((value, i) => value + time * slopes[i]);
}

import { shift } from './polynomial.js';

/** A stretch of the trajectory. Times here and in a Method count from its last start, to keep their precision. */
export interface Step<Memory = unknown> {
  readonly end: number;
  /** What the method should still know if it is restarted within this step, such as a good step size. */
  readonly memory: Memory;
  /** For the user, if time gets here. */
  readonly notice?: string;
  stateAt(time: number, out: Float64Array): void;
  /** The slope of each state's curve, and the length of time over which an error of that slope adds up. */
  slopesAt(time: number, slopes: Float64Array, spans: Float64Array): void;
  polynomialAt(time: number, state: number): number[];
}

/** A step in its place among the ticks: it covers those after `firstTick`, and its time counts from `origin`. */
export interface Piece {
  readonly step: Step;
  readonly origin: number;
  readonly firstTick: number;
  lastTick: number;
}

/** An integration method. It knows nothing of ticks, indicators or looking ahead. */
export interface Method<Memory = unknown> {
  /**
   * Throws if the derivatives cannot be evaluated. `barrier` is that of the first step. Up to `fineUntil`, barriers
   * will keep the steps far shorter than the method would choose.
   */
  start(state: Float64Array, memory: Memory | undefined, barrier: number, fineUntil?: number): void;
  /** The next step, which ends at `barrier` at the latest. Throws if there is no way forward. */
  step(barrier: number): Step<Memory>;
}

/** A step in which each state is one polynomial of the share of the step that has passed. */
export class DenseStep<Memory> implements Step<Memory> {
  constructor(
    private readonly start: number,
    readonly end: number,
    /** State by state, `terms` each, the constant first. */
    private readonly coefficients: ArrayLike<number>,
    private readonly terms: number,
    readonly memory: Memory,
    readonly notice?: string,
  ) {}

  stateAt(time: number, out: Float64Array): void {
    const { coefficients, terms } = this;
    const share = (time - this.start) / (this.end - this.start);
    for (let i = 0; i < out.length; i++) {
      let value = 0;
      for (let k = terms - 1; k >= 0; k--) value = value * share + coefficients[i * terms + k];
      out[i] = value;
    }
  }

  slopesAt(time: number, slopes: Float64Array, spans: Float64Array): void {
    const { coefficients, terms } = this;
    const size = this.end - this.start;
    const share = (time - this.start) / size;
    for (let i = 0; i < slopes.length; i++) {
      let slope = 0;
      for (let k = terms - 1; k > 0; k--) slope = slope * share + k * coefficients[i * terms + k];
      slopes[i] = slope / size;
      spans[i] = size;
    }
  }

  polynomialAt(time: number, state: number): number[] {
    const size = this.end - this.start;
    const inTime = Array.from({ length: this.terms }, (_, k) => this.coefficients[state * this.terms + k] / size ** k);
    return shift(inTime, time - this.start);
  }
}

/** For a system with no states, where only time and the indicators move. */
export class StatelessMethod implements Method<undefined> {
  private time = 0;

  constructor(private readonly maxStep: number) {}

  start(): void {
    this.time = 0;
  }

  step(barrier: number): Step<undefined> {
    const start = this.time;
    this.time = Math.min(start + this.maxStep, barrier);
    return new DenseStep(start, this.time, [], 0, undefined);
  }
}

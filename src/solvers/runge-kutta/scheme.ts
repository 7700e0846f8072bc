/** One formula for a step with an error estimate and dense output. */
export interface Scheme {
  /** The error estimate shrinks as this power of the step. */
  readonly errorOrder: number;
  /** Coefficients a state in `denseOutput`. */
  readonly terms: number;
  /** The state and its derivatives at the end of the last attempt. */
  readonly next: Float64Array;
  readonly nextSlope: Float64Array;
  /** Tries a step and gives its error, where 1 is the tolerance. Infinity if the system cannot be evaluated. */
  attempt(time: number, size: number, state: Float64Array, slope: Float64Array, isRetry: boolean): number;
  /** Of the last attempt, as DenseStep takes it. */
  denseOutput(size: number, state: Float64Array): number[];
  /** An estimate of the fastest rate of change that the system could show, from the last attempt. */
  fastestRate(): number;
}

/** The largest error, each relative to its state's size plus nominal value. NaN counts as Infinity. */
export function relativeError(errors: Float64Array, state: Float64Array, nominals: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < errors.length; i++) {
    largest = Math.max(largest, Math.abs(errors[i]) / (Math.abs(state[i]) + nominals[i]));
  }
  return Number.isNaN(largest) ? Infinity : largest;
}

/** out = base + factor * (the sum of weights[k] * vectors[k]), where no base counts as 0. */
export function combine(
  out: Float64Array,
  base: Float64Array | undefined,
  factor: number,
  weights: readonly number[],
  vectors: readonly Float64Array[],
): void {
  for (let i = 0; i < out.length; i++) {
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * vectors[k][i];
    out[i] = (base ? base[i] : 0) + factor * sum;
  }
}

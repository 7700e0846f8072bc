import { RunError } from '../protocol/errors.js';
import { evaluate, shift as shiftCoefficients } from '../solvers/polynomial.js';

/** [c0, c1, c2, ...] stands for c0 + c1 d + c2 d² + ..., where d is the time since the signal was sent. */
export type Polynomial = readonly number[];

/** A plain number is a constant signal. */
export type Signal = number | Polynomial;

const coefficientsOf = (signal: Signal): Polynomial => (typeof signal === 'number' ? [signal] : signal);

export function valueAt(signal: Signal, elapsed: number): number {
  return typeof signal === 'number' ? signal : evaluate(signal, elapsed);
}

/** The same curve, seen from `elapsed` later. */
export function shift(signal: Signal, elapsed: number): number[] {
  return shiftCoefficients(coefficientsOf(signal), elapsed);
}

export function sum(...signals: Signal[]): number[] {
  const total = [0];
  for (const signal of signals) coefficientsOf(signal).forEach((c, i) => (total[i] = (total[i] ?? 0) + c));
  return total;
}

/** Exact, unless `degree` cuts it short. */
export function product(left: Signal, right: Signal, degree = Infinity): number[] {
  const [a, b] = [coefficientsOf(left), coefficientsOf(right)];
  const result = new Array<number>(Math.max(0, Math.min(a.length + b.length - 2, degree)) + 1).fill(0);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length && i + j < result.length; j++) result[i + j] += a[i] * b[j];
  }
  return result;
}

/** The Taylor series of the quotient up to `degree`, by default the higher degree of the two. */
export function quotient(dividend: Signal, divisor: Signal, degree?: number): number[] {
  const [a, b] = [coefficientsOf(dividend), coefficientsOf(divisor)];
  if (!b[0]) throw new RunError(`a signal is divided by one whose value is ${b[0] ?? 0}`);
  const result: number[] = [];
  for (let i = 0; i <= (degree ?? Math.max(a.length, b.length) - 1); i++) {
    let rest = a[i] ?? 0;
    for (let j = 1; j <= i && j < b.length; j++) rest -= b[j] * result[i - j];
    result.push(rest / b[0]);
  }
  return result;
}

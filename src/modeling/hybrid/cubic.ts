import { valueAt } from '../polynomial.js';

export interface Fit {
  polynomial: number[];
  /** How far ahead it was found to stay within the tolerance. */
  span: number;
}

/** Near where the error of the interpolation peaks, but uneven, so that no periodic curve can hide between them. */
const PROBES = [0.0937, 0.4871, 0.9113];

/** A term that adds less than this share of the curve's size is round-off. */
const ROUND_OFF = 1e-13;

/**
 * A cubic that equals `curve` at 0 and follows it over the `longest` span, or else over the first half, quarter
 * and so on that allows it. Where not even the `shortest` does, the curve jumps, and the result is a constant.
 */
export function fitCubic(
  curve: (elapsed: number) => number,
  tolerance: number,
  shortest: number,
  longest: number,
): Fit {
  const value = curve(0);
  for (let span = longest; span >= shortest; span /= 2) {
    const polynomial = interpolate(value, curve, span);
    const isClose = (share: number) => Math.abs(valueAt(polynomial, share * span) - curve(share * span)) <= tolerance;
    if (PROBES.every(isClose)) return { polynomial, span };
  }
  return { polynomial: [value], span: shortest };
}

/** Through the Chebyshev-Lobatto points: 0, 1/4, 3/4 and all of the span. */
function interpolate(value: number, curve: (elapsed: number) => number, span: number): number[] {
  const [near, far, end] = [curve(span / 4) - value, curve((3 * span) / 4) - value, curve(span) - value];
  const terms = [
    8 * near - (8 * far) / 3 + end,
    (40 * far - 56 * near - 16 * end) / 3,
    (16 * (2 * near - 2 * far + end)) / 3,
  ];
  const noise = ROUND_OFF * (Math.abs(value) + Math.abs(near) + Math.abs(far) + Math.abs(end));
  while (Math.abs(terms[terms.length - 1]) <= noise) terms.pop();
  return [value, ...terms.map((term, i) => term / span ** (i + 1))];
}

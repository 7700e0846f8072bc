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

/** From this many ticks on, the curve is read at whole ticks only: a late time has no digits left for a fraction. */
const LONG_SPAN = 64;

/**
 * A cubic in ticks that equals `curve` at 0 and follows it over the `longest` span, or else over the first half,
 * quarter and so on that allows it. Where not even one tick does, the curve jumps, and the result is a constant.
 */
export function fitCubic(curve: (ticks: number) => number, tolerance: number, longest: number): Fit {
  const value = curve(0);
  for (let span = longest; span >= 1; span /= 2) {
    const snap = span >= LONG_SPAN ? Math.floor : Number;
    span = 4 * snap(span / 4);
    const polynomial = interpolate(value, curve, span);
    const isClose = (ticks: number) => Math.abs(valueAt(polynomial, ticks) - curve(ticks)) <= tolerance;
    if (PROBES.every((share) => isClose(snap(share * span)))) return { polynomial, span };
  }
  return { polynomial: [value], span: 1 };
}

/** Through the Chebyshev-Lobatto points: 0, 1/4, 3/4 and all of the span. */
function interpolate(value: number, curve: (ticks: number) => number, span: number): number[] {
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

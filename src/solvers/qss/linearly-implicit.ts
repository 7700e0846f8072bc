import type { QuantizedSystem } from './quantized-system.js';

/** In quanta. It must exceed half of a step's travel, which is 1.5 quanta, or x could leap over its place of rest. */
const FURTHEST_REST = 0.9;

/**
 * The LIQSS choice of q, for a state whose polynomial was just fitted. Near here its equation is x' = a q + u(t).
 * If some q close to x makes x run parallel to it, that is the choice, and a stiff state then rests
 * instead of swinging about its equilibrium. Otherwise q starts half a quantum away, on a course that x will touch.
 */
export function quantizeImplicitly(
  { x, q }: QuantizedSystem,
  state: number,
  time: number,
  order: number,
  a: number,
  quantum: number,
): void {
  const offset = quantum / 2;
  const value = x.value(state, time);
  // x' as it would be with q = x.
  const slope = x.slope(state, time) + a * (value - q.value(state, time));
  if (order === 1) {
    const lead = Math.abs(slope) < -a * FURTHEST_REST * quantum ? -slope / a : Math.sign(slope) * offset;
    q.set(state, time, value + lead, 0, 0, 0);
    return;
  }
  // x'' as it would be with q = x and q' = x'.
  const curvature = 2 * x.square(state, time) + a * (slope - q.slope(state, time));
  const canRest = Math.abs(curvature) < a * a * FURTHEST_REST * quantum;
  // x - q is gap (1 - rate d)², and x'' = a q' + u' fixes the rate.
  const gap = canRest ? curvature / (a * a) : Math.sign(curvature) * offset;
  const rate = canRest ? 0 : (a + Math.sqrt((2 * Math.abs(curvature)) / offset - a * a)) / 2;
  q.set(state, time, value - gap, slope + gap * (2 * rate - a), 0, 0);
}

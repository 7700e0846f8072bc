import { type Gauge, moved } from './gauge.js';

/** In ticks. What turns round sooner than this is at rest on its threshold. */
const SHORTEST = 1 / 64;

/**
 * About how long an indicator takes to turn round and cross, if the method would need more steps for that than it
 * is going to take. From then on, a straight line and a parabola from this state end on different sides.
 */
export function briefBounce(gauge: Gauge, tick: number, state: Float64Array, firstStep: number): number | undefined {
  const { stepsABounce, key } = gauge.accuracy;
  if (!stepsABounce || gauge.size === 0 || gauge.problem.system.indicatorCount === 0) return undefined;
  const [slopes, laterSlopes] = [gauge.vector(), gauge.vector()];
  const [straight, curved] = [gauge.indicatorVector(), gauge.indicatorVector()];
  const slopesAfter = (time: number) => gauge.derivatives(tick, moved(state, slopes, time), laterSlopes);
  const differAfter = (time: number) =>
    slopesAfter(time / 2) &&
    gauge.indicators(tick, moved(state, slopes, time), straight) &&
    gauge.indicators(tick, moved(state, laterSlopes, time), curved) &&
    straight.some((value, i) => value > 0 !== curved[i] > 0);
  if (!gauge.derivatives(tick, state, slopes)) return undefined;
  let step = firstStep;
  if (key === 'tolerance') {
    // The first step is only a trial. The next are as long as their error allows.
    if (!slopesAfter(firstStep)) return undefined;
    const bends = laterSlopes.map((slope, i) => (slope - slopes[i]) / firstStep);
    step = Math.sqrt(gauge.timeToMove(state, bends, 2));
  }
  const longest = Math.min(stepsABounce * step, gauge.context.stop - tick / gauge.ticksPerUnit);
  // They also differ at an ordinary crossing, but only for a short while.
  if (step === Infinity || !differAfter(longest) || !differAfter(2 * longest)) return undefined;
  const index = straight.findIndex((value, i) => value > 0 !== curved[i] > 0);
  const sideOfLine = straight[index] > 0;
  for (let time = longest; time * gauge.ticksPerUnit >= SHORTEST; time /= 2) {
    // If it is the line that has crossed, the indicator only slows down before its threshold.
    if (!differAfter(time / 2)) return straight[index] > 0 === sideOfLine ? time : undefined;
  }
  return undefined;
}

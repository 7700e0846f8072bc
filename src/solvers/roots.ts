// Root location on whole ticks. Both searches return a tick in (low, high] at which the change has happened while
// at the tick before it has not. They never evaluate `low` or `high`, and each trial lies inside the bracket so far.

/** For a condition that is false at `low` and true at `high`. */
export function locateByBisection(low: number, high: number, holdsAt: (tick: number) => boolean): number {
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (holdsAt(middle)) high = middle;
    else low = middle;
  }
  return high;
}

const TRIALS_TO_HALVE = 3;

/**
 * For a value that is > 0 at one end and ≤ 0 at the other. This is the Anderson-Björck method: a smooth value takes
 * a handful of trials. It bisects whenever the bracket shrinks too slowly, so any other takes at most four times
 * as many as bisection.
 */
export function locateBySecant(
  low: number,
  high: number,
  lowValue: number,
  highValue: number,
  valueAt: (tick: number) => number,
): number {
  const startsPositive = lowValue > 0;
  let lastMoved: 'low' | 'high' | undefined;
  let widthToBeat = (high - low) / 2;
  let slowTrials = 0;
  while (high - low > 1) {
    const share = lowValue / (lowValue - highValue);
    const trusted = slowTrials < TRIALS_TO_HALVE && share >= 0 && share <= 1;
    const offset = Math.round((high - low) * (trusted ? share : 0.5));
    const tick = Math.min(Math.max(low + offset, low + 1), high - 1);
    const value = valueAt(tick);
    if (value > 0 === startsPositive) {
      if (lastMoved === 'low') highValue *= damping(value, lowValue);
      [low, lowValue, lastMoved] = [tick, value, 'low'];
    } else {
      if (lastMoved === 'high') lowValue *= damping(value, highValue);
      [high, highValue, lastMoved] = [tick, value, 'high'];
    }
    if (high - low <= widthToBeat) [widthToBeat, slowTrials] = [(high - low) / 2, 0];
    else slowTrials++;
  }
  return high;
}

/** Shrinks the value at the end that stays, so that the next trial falls on its side of the root. */
function damping(value: number, replaced: number): number {
  const factor = 1 - value / replaced;
  return factor > 0 ? factor : 0.5;
}

/** One derivative changes by `size` between `at - 1` and `at`. */
export interface Jump {
  at: number;
  state: number;
  size: number;
}

/** Fills `out` with the derivatives at a whole position along some path. */
export type Path = (at: number, out: Float64Array) => boolean;

/**
 * Looks for a jump of the derivatives by bisection. Where they are smooth, the two halves of a range soon change
 * alike, and the search ends after four evaluations. A change below a state's `least` does not count.
 */
export function findJump(path: Path, low: number, high: number, least: Float64Array): Jump | undefined {
  let [first, middle, last] = [least.slice(), least.slice(), least.slice()];
  if (high <= low || !path(low, first) || !path(high, last)) return undefined;
  let needed = 1;
  let state = -1;
  do {
    const at = low + Math.floor((high - low) / 2);
    if (!path(at, middle)) return undefined;
    let largest = 0;
    for (let i = 0; i < least.length; i++) {
      const unevenness = Math.abs(first[i] - 2 * middle[i] + last[i]) / least[i];
      if (unevenness > largest) [largest, state] = [unevenness, i];
    }
    if (largest < needed) return undefined;
    needed = Math.max(needed, largest / 2);
    if (Math.abs(middle[state] - first[state]) > Math.abs(last[state] - middle[state])) {
      [high, last, middle] = [at, middle, last];
    } else {
      [low, first, middle] = [at, middle, first];
    }
  } while (high - low > 1);
  return { at: high, state, size: last[state] - first[state] };
}

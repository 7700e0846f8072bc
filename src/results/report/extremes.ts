export interface Points {
  times: Float64Array;
  values: Float64Array;
}

/**
 * Visits, in order, the first, lowest, highest and last point of each window of time, and its first that is not
 * finite. A line through those covers the same pixels as one through all points, if no window is wider than a pixel.
 */
export function forEachExtreme(
  { times, values }: Points,
  [from, to]: [from: number, to: number],
  window: number,
  visit: (index: number) => void,
): void {
  for (let first = from, next = from; first < to; first = next) {
    const slot = Math.floor(times[first] / window);
    let [lowest, highest, broken] = [first, first, first];
    let [low, high] = [Infinity, -Infinity];
    do {
      const value = values[next];
      if (!Number.isFinite(value)) {
        if (Number.isFinite(values[broken])) broken = next;
      } else {
        if (value < low) [low, lowest] = [value, next];
        if (value > high) [high, highest] = [value, next];
      }
    } while (++next < to && Math.floor(times[next] / window) === slot);
    for (let i = first; i < next; i++) {
      if (i === first || i === lowest || i === highest || i === broken || i === next - 1) visit(i);
    }
  }
}

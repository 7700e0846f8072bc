import type { Row, Track } from './row.js';

/**
 * For rows that each stand for an interval from their time. A mean holds from the start, or is interpolated through
 * the middle; a value that was taken at the end comes then. The first row gives every track its value at once.
 */
export function* overIntervals(rows: Iterable<Row>, tracks: readonly Track[], seconds: number): Generator<Row> {
  const shares: number[] = tracks.map(({ column, interpolate }) => (column.isAtEnd ? 1 : interpolate ? 0.5 : 0));
  const used = [0, 0.5, 1].filter((share) => shares.includes(share));
  let latest: number | undefined;
  for (const { time, line, values } of rows) {
    const isFirst = latest === undefined;
    if (isFirst) yield { time, line, values };
    latest ??= time;
    for (const share of used) {
      if (isFirst && share === 0) continue;
      // Rows that share a time would otherwise step back.
      latest = Math.max(latest, time + share * seconds);
      yield { time: latest, line, values: values.map((value, track) => (shares[track] === share ? value : undefined)) };
    }
  }
}

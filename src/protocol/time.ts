/** The nearest tick. Plugin kits in other languages use the same formula, so that all agree on ties. */
export function toTick(time: number, ticksPerUnit: number): number {
  return Math.floor(time * ticksPerUnit + 0.5);
}

export function toTime(tick: number, ticksPerUnit: number): number {
  return tick / ticksPerUnit;
}

const SECONDS_IN: Record<string, [factor: number, exponent: number]> = {
  ps: [1, -12],
  ns: [1, -9],
  us: [1, -6],
  µs: [1, -6],
  μs: [1, -6],
  ms: [1, -3],
  s: [1, 0],
  min: [60, 0],
  h: [3600, 0],
  d: [86400, 0],
};

export const DURATION_PATTERN = new RegExp(
  `^\\s*([+-]?(?:\\d+\\.?\\d*|\\.\\d+))(?:[eE]([+-]?\\d+))?\\s*(${Object.keys(SECONDS_IN).join('|')})?\\s*$`,
);

/** Seconds from text such as 0.5, 10ms or 1d; undefined if it is no time. */
export function parseDuration(text: string): number | undefined {
  const match = DURATION_PATTERN.exec(text);
  if (!match) return undefined;
  const [factor, exponent] = SECONDS_IN[match[3] ?? 's'];
  // Shifting the decimal exponent makes 10ms the very same double as 0.01.
  const seconds = Number(`${match[1]}e${Number(match[2] ?? 0) + exponent}`) * factor;
  return Number.isFinite(seconds) ? seconds : undefined;
}

export function formatNumber(value: number, digits = 7): string {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e10)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size < 1e-4 || size >= 1e10 ? rounded.toExponential() : String(rounded);
}

/** Enough digits to tell values in this range apart. */
export function digitsFor(low: number, high: number): number {
  const needed = Math.ceil(Math.log10(Math.max(-low, high) / (high - low))) + 3;
  return Number.isFinite(needed) ? Math.max(7, Math.min(needed, 15)) : 7;
}

/** Round values in a range, at most about `count` of them. */
export function roundValues(low: number, high: number, count: number): number[] {
  const least = (high - low) / count;
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((step) => step >= least);
  if (!step) return [];
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

const SMALL_UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
  ['ns', 1e-9],
] as const;

export function formatDuration(seconds: number): string {
  const [unit, size] = SMALL_UNITS.find(([, size]) => seconds >= size) ?? SMALL_UNITS[0];
  return `${formatNumber(seconds / size, 3)} ${unit}`;
}

/** A time as days and a clock reading, with as many places as `step` needs. */
export function formatClock(time: number, step: number): string {
  const decimals = decimalsFor(step);
  const seconds = Number(Math.abs(time).toFixed(decimals));
  const days = Math.floor(seconds / 86400);
  const parts = [Math.floor(seconds / 3600) % 24, Math.floor(seconds / 60) % 60].map((part) =>
    String(part).padStart(2, '0'),
  );
  if (step < 60) parts.push((seconds % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0'));
  const clock = step >= 86400 ? `${days} d` : `${days ? `${days} d ` : ''}${parts.join(':')}`;
  return time < 0 ? `-${clock}` : clock;
}

export function decimalsFor(step: number): number {
  return Math.min(15, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** room1.T and room12.T are alike: both give room#.T. */
export function withoutNumbers(name: string): string {
  return name.replace(/\d+/g, '#');
}

export function formatNumber(value: number, digits = 7): string {
  if (!Number.isFinite(value) || Number.isSafeInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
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

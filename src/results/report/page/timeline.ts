import { MONTH_STEPS, type DateAxis } from './date-axis.js';
import { decimalsFor, formatClock } from './format.js';

const CLOCK_FROM = 2 * 3600;
const decades = (from: number, to: number, unit = 1): number[] =>
  Array.from({ length: to - from + 1 }, (_, i) =>
    [1, 2, 5].map((digit) => unit * Number(`${digit}e${from + i}`)),
  ).flat();
const DECIMAL_STEPS = decades(-15, 15);
const CLOCK_STEPS = [
  ...decades(-15, 0),
  ...[10, 15, 30, 60, 120, 300, 600, 900, 1800],
  ...[1, 2, 3, 6, 12].map((hours) => hours * 3600),
  ...decades(0, 9, 86400),
];
const DATE_STEPS = [...CLOCK_STEPS.filter((step) => step <= 10 * 86400), ...MONTH_STEPS];

/** The stretch of time that all plots show, and the cursor on it. */
export class Timeline {
  from: number;
  to: number;
  cursor?: number;
  onChange: (hasMoved: boolean) => void = () => {};
  private readonly showsClock: boolean;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly dates?: DateAxis,
  ) {
    this.from = start;
    this.to = end;
    this.showsClock = end - start > CLOCK_FROM;
  }

  get span(): number {
    return this.to - this.from;
  }

  get tickSteps(): number[] {
    if (this.dates) return DATE_STEPS;
    return this.showsClock ? CLOCK_STEPS : DECIMAL_STEPS;
  }

  show(from: number, to: number): void {
    // Closer than this, doubles no longer tell the pixels apart.
    const narrowest = 1e-12 * Math.max(Math.abs(from), this.end - this.start);
    const span = Math.max(to - from, narrowest);
    this.from = Math.max(this.start, Math.min(from, this.end - span));
    this.to = Math.min(this.end, this.from + span);
    this.onChange(true);
  }

  reset(): void {
    [this.from, this.to] = [this.start, this.end];
    this.onChange(true);
  }

  zoom(factor: number, around = this.from + this.span / 2): void {
    this.show(around - (around - this.from) * factor, around + (this.to - around) * factor);
  }

  pan(share: number): void {
    this.show(this.from + share * this.span, this.to + share * this.span);
  }

  point(time: number | undefined): void {
    this.cursor = time;
    this.onChange(false);
  }

  formatTick(time: number, step: number): string {
    if (this.dates) return this.dates.formatTick(time, step);
    return this.showsClock ? formatClock(time, step) : `${time.toFixed(decimalsFor(step))} s`;
  }

  /** The cursor's time, or else the stretch that is shown. */
  describe(): string {
    if (this.cursor !== undefined) return this.formatTime(this.cursor);
    const format = (time: number): string => this.dates?.formatTime(time, this.span / 2000) ?? this.formatTime(time);
    return `${format(this.from)} to ${format(this.to)}`;
  }

  /** To about a pixel. */
  formatTime(time: number): string {
    const step = this.span / 2000;
    const seconds = `${Number(time.toFixed(decimalsFor(step)))} s`;
    if (this.dates) return `${seconds} (${this.dates.formatTime(time, step)})`;
    return this.showsClock ? `${seconds} (${formatClock(time, step)})` : seconds;
  }
}

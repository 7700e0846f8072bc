import { decimalsFor } from './format.js';

const DAY = 86400;
const MONTH = 30 * DAY;
const MONTH_NAMES = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** These stand for whole months, whatever their lengths. */
export const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 12000].map((months) => months * MONTH);

/** Simulated time as the dates and local times of the run's calendar. Wall times count seconds since 1970. */
export class DateAxis {
  private readonly zero: number;
  private readonly offsetAtZero: number;
  private readonly region?: Intl.DateTimeFormat;

  constructor(start: string, timeZone?: string) {
    const [, local, offset = 'Z'] = /^(.*?)([+-]\d\d:\d\d)?$/.exec(start)!;
    this.zero = Date.parse(local + offset) / 1000;
    this.offsetAtZero = Math.round(Date.parse(`${local}Z`) / 1000 - this.zero);
    try {
      if (timeZone?.includes('/'))
        this.region = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    } catch {
      // A browser that does not know the region keeps the offset of the start.
    }
  }

  /** The times at which the local clock or calendar reads round. */
  ticks(from: number, to: number, step: number): number[] {
    if (!(step > 0 && (to - from) / step < 1000)) return [];
    if (step <= 3600) {
      const phase = (this.zero + this.offsetAt(from)) % Math.max(step, 1);
      return multiples(from + phase, to + phase, step).map((time) => time - phase);
    }
    const [first, last] = [this.wallOf(from), this.wallOf(to)];
    const walls =
      step < MONTH
        ? multiples(first, last, step)
        : multiples(monthOf(first), monthOf(last), step / MONTH).map((month) => Date.UTC(2000, month) / 1000);
    return walls.map((wall) => this.timeOf(wall)).filter((time) => time >= from && time <= to);
  }

  formatTick(time: number, step: number): string {
    const { year, month, day, clock } = this.read(time, step);
    if (step >= MONTH) return `${MONTH_NAMES[Number(month) - 1]} ${year}`;
    const date = `${Number(day)} ${MONTH_NAMES[Number(month) - 1]}`;
    return step >= DAY || clock === '00:00' ? date : step >= 60 ? `${date} ${clock}` : clock;
  }

  formatTime(time: number, step: number): string {
    const { year, month, day, clock } = this.read(time, step);
    return `${year}-${month}-${day} ${clock}`;
  }

  private read(time: number, step: number): Record<'year' | 'month' | 'day' | 'clock', string> {
    // Beside seconds since 1970, a double has no room for the decimals.
    const [whole, decimals] = (time + (this.zero % 1) + 1 - Math.floor(time)).toFixed(decimalsFor(step)).split('.');
    const wall = Math.trunc(this.zero) + this.offsetAt(time) + Math.floor(time) + Number(whole) - 1;
    const [year, month, day, clock = ''] = new Date(wall * 1000).toJSON()?.split(/[-T.]/) ?? [];
    return { year, month, day, clock: step >= 60 ? clock.slice(0, 5) : clock + (decimals ? `.${decimals}` : '') };
  }

  private wallOf(time: number): number {
    return this.zero + time + this.offsetAt(time);
  }

  private timeOf(wall: number): number {
    const guess = wall - this.zero - this.offsetAtZero;
    return wall - this.zero - this.offsetAt(wall - this.zero - this.offsetAt(guess));
  }

  private offsetAt(time: number): number {
    if (!this.region || !(Math.abs(time) < 1e12)) return this.offsetAtZero;
    const [, sign, hours = 0, minutes = 0] =
      /([+−-])(\d\d):(\d\d)/.exec(this.region.format((this.zero + time) * 1000)) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60);
  }
}

function multiples(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Since January 2000. */
function monthOf(wall: number): number {
  const date = new Date(wall * 1000);
  return (date.getUTCFullYear() - 2000) * 12 + date.getUTCMonth();
}

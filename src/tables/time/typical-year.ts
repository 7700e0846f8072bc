import { DAY, midnightOf } from '../../calendar/index.js';

export const yearOf = (wall: number): number => new Date(wall * 1000).getUTCFullYear();

/** The same month and day in another year; undefined for February 29 in a year that has none. */
export function inYear(date: number, year: number): number | undefined {
  const day = new Date(date * 1000);
  return midnightOf(year, day.getUTCMonth() + 1, day.getUTCDate());
}

/** Moves the dates of a table's rows, one after the other, into a year of the calendar and on into the next. */
export class TypicalYear {
  private written = NaN;
  private moved?: number;

  /** `onLeapDay` hears the wall time at which the table and the year disagree on February 29, and how. */
  constructor(
    public year: number,
    private readonly onLeapDay: (wall: number, message: string) => void,
  ) {}

  move(date: number): number | undefined {
    if (date === this.written) return this.moved;
    const [before, now] = [this.written, date].map((wall) => new Date(wall * 1000).toJSON()?.slice(5, 10) ?? '');
    if (before.startsWith('12') && now.startsWith('01')) this.year++;
    const { year } = this;
    this.written = date;
    this.moved = inYear(date, year);
    if (this.moved === undefined) {
      this.onLeapDay(midnightOf(year, 3, 1)!, `left out the rows of February 29, which ${year} does not have`);
    } else if (before === '02-28' && now === '03-01' && midnightOf(year, 2, 29)) {
      this.onLeapDay(this.moved - DAY, `has no rows for February 29, ${year}, so that day is a gap`);
    }
    return this.moved;
  }
}

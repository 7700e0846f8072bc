import type { FirstDate } from '../../protocol/calendar.js';
import type { TableRecord } from '../splitter.js';

/** Simulated seconds from a row; undefined if it holds no time, and null if it has no place on the calendar. */
export type ReadTime = (record: TableRecord) => number | undefined | null;

/** How a table's times become simulated time. */
export interface Clock {
  /** One reader for each time that the rows are to be gone through, in order. A typical year comes again and again. */
  passes(): Iterable<ReadTime>;
  /** If the table is to be placed on the scenario's calendar. */
  readonly firstDate?: FirstDate;
}

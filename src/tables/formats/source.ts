import type { Column } from '../headings.js';
import type { Reading } from '../options.js';
import type { TableRecord } from '../splitter.js';
import type { TimeChoice } from '../time/columns.js';

/** A file of some format, as columns and rows of text. */
export interface Source {
  /** All but those of the time. */
  columns: Column[];
  choice: TimeChoice;
  /** It tells which decimal mark is usual. */
  delimiter: string;
  /** The options that the format settles, or has its own defaults for. */
  settings?: Partial<Reading>;
  /** Each row stands for this many seconds from its time. */
  interval?: number;
  records(): Iterable<TableRecord>;
}

/** The file's text from its beginning, in pieces. */
export type Texts = () => Iterable<string>;

export function warnOfUnused(reading: Reading, keys: readonly (keyof Reading)[], format: string): void {
  for (const key of keys) if (reading[key] !== undefined) reading.warn(`${key} has no effect on ${format}`);
}

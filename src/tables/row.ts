import type { Value } from '../protocol/values.js';
import type { CellType } from './cells.js';
import type { Column } from './headings.js';

/** A column, and how to read it. */
export interface Track {
  column: Column;
  type: CellType;
  /** The type of a list's elements. By default, numbers and booleans. */
  items?: CellType;
  interpolate?: boolean;
  /** Nothing takes its values but the results, which show a gap as one. */
  isOnlyRecorded?: boolean;
}

export interface Row {
  /** Simulated seconds. */
  time: number;
  line: number;
  /** One for each track; undefined where the cell is empty. */
  values: (Value | undefined)[];
}

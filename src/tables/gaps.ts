import type { Column } from './headings.js';
import { quote } from './problem.js';
import type { Sighting } from './survey.js';

const USUAL_MARKS = ['nan', 'na', 'n/a', '#n/a', '#nv', 'null', 'none', '-', '--'];

/** The cells that stand for no value. */
export class Gaps {
  private readonly marks: Set<string>;
  private readonly found = new Map<Column, Sighting & { count: number }>();

  /** `stated` is the option missing. */
  constructor(private readonly stated: readonly (string | number)[] | undefined) {
    this.marks = new Set((stated ?? USUAL_MARKS).map((mark) => `${mark}`.toLowerCase()));
  }

  isMark(cell: string, { missingFrom }: Column): boolean {
    if (missingFrom !== undefined && Number(cell.replace(',', '.')) >= missingFrom) return true;
    if (!this.stated) return cell.length <= 4 && this.marks.has(cell.toLowerCase());
    // -9999 also covers -9999.0 and -9999,00.
    const text = cell.toLowerCase().replace(',', '.');
    return this.marks.has(cell.toLowerCase()) || this.marks.has(`${Number(text)}`.replace('NaN', text));
  }

  count(cell: string, column: Column, line: number): void {
    const found = this.found.get(column);
    if (found) found.count++;
    else this.found.set(column, { line, cell, count: 1 });
  }

  /** What to tell of the column's gaps, if the user has not said that there are any. */
  guessIn(column: Column): string | undefined {
    const found = this.stated ? undefined : this.found.get(column);
    if (!found) return undefined;
    const { line, cell, count } = found;
    const often = count > 1 ? `, here and below (${count} cells)` : '';
    return `line ${line}: took ${quote(cell)} in column ${quote(column.name)} as a gap${often}; missing: [${quote(cell)}] confirms that`;
  }
}

import type { Reading } from '../options.js';
import { problemAt } from '../problem.js';
import { readRecords } from '../records.js';
import type { TableRecord } from '../splitter.js';
import { underHeadings, type Span } from './aligned.js';
import { findLayout, isFiller, type Layout } from './layout.js';
import type { Source, Texts } from './source.js';

/** CSV and its kin: a header, and under it rows of cells. */
export function delimitedSource(texts: Texts, reading: Reading): Source {
  const layout = findLayout(texts(), reading);
  const { columns, choice, delimiter } = layout;
  const { interval } = choice.time;
  return { columns, choice, delimiter, interval, records: () => records(texts, layout, reading) };
}

function* records(texts: Texts, layout: Layout, { warn }: Reading): Generator<TableRecord> {
  const { delimiter, firstDataLine, width, spans } = layout;
  const blanks = spans && new BlankFinder(spans, warn);
  // Tabs that were doubled to line the columns up put cells under no heading, and shift the others.
  let unnamed = delimiter === '\t' ? layout.unnamed : [];
  for (const record of readRecords(texts(), delimiter, firstDataLine)) {
    const { line, cells } = record;
    if (isFiller(cells)) continue;
    if (cells.length > width && cells.slice(width).some((cell) => cell.trim() !== '')) {
      const hint = 'A cell that contains the delimiter, such as a number with a decimal comma, needs quotes.';
      throw problemAt(line, `the row has ${cells.length} cells, but the header has ${width}`, hint);
    }
    if (unnamed.some((index) => cells[index]?.trim())) {
      warn(`line ${line}: a cell has no heading above it; name its column, or write one tab between cells`);
      unnamed = [];
    }
    yield blanks ? blanks.fill(record) : record;
  }
}

/** Where spaces are the delimiter, a blank cell leaves no trace but in the places of the others. */
class BlankFinder {
  private lastFull?: TableRecord;
  private hasWarned = false;

  constructor(
    private readonly headings: readonly Span[],
    private readonly warn: (message: string) => void,
  ) {}

  fill(record: TableRecord): TableRecord {
    const { line, cells } = record;
    if (cells.length >= this.headings.length) return (this.lastFull = record);
    const placed = this.isAligned(record) && underHeadings(record.text!, cells, this.headings);
    if (placed) return { line, cells: placed };
    if (!this.hasWarned && cells.length > 1) {
      this.warn(
        `line ${line}: the row has ${cells.length} cells for ${this.headings.length} columns; took the last as blank. ` +
          'Put each cell under its heading, or mark the blanks and list the mark in the option missing',
      );
      this.hasWarned = true;
    }
    return record;
  }

  /** With single spaces, a cell stands under a heading by chance. */
  private isAligned({ text }: TableRecord): boolean {
    const { lastFull, headings } = this;
    const isPadded =
      /\S(?: \s|\t)/.test(text!) || headings.some(({ start }, i) => i > 0 && start > headings[i - 1].end + 1);
    return isPadded && (!lastFull || underHeadings(lastFull.text!, lastFull.cells, headings) !== undefined);
  }
}

import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, isInputError, messageOf } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';
import { cellParser, type CellType } from './cells.js';
import { TimeSurvey, type Clock } from './clock.js';
import { decodeChunks } from './decode.js';
import { columnFinder, type Column } from './headings.js';
import { findLayout, isFiller, type Layout } from './layout.js';
import type { DecimalMark } from './numbers.js';
import type { TableOptions } from './options.js';
import { problemAt, quote } from './problem.js';
import { readChunks, readRecords } from './records.js';
import type { TableRecord } from './splitter.js';
import { ColumnSurvey, chooseDecimalMark } from './survey.js';

/** A column, and how to read it. */
export interface Track {
  column: Column;
  type: CellType;
  /** The type of a list's elements. By default, numbers and booleans. */
  items?: CellType;
  interpolate?: boolean;
}

export interface Row {
  /** Simulated seconds. */
  time: number;
  line: number;
  /** One for each track; undefined where the cell is empty. */
  values: (Value | undefined)[];
}

const USUAL_MISSING_MARKS = ['nan', 'na', 'n/a', '#n/a', '#nv', 'null', 'none', '-', '--'];
const ENCODING_HINT =
  'Save the file as UTF-8, or set the option encoding, for example to windows-1251, gbk or shift_jis.';

/** Reads the file once to learn its form. Its rows are not kept: `rows` reads them again. */
export function openTable(path: string, options: TableOptions = {}): Table {
  try {
    return new Table(path, options);
  } catch (error) {
    throw inFile(path, error);
  }
}

export class Table {
  /** All but the time column. */
  readonly columns: readonly Column[];
  readonly find: (name: string) => Column | undefined;
  private readonly layout: Layout;
  private readonly surveys: ColumnSurvey[];
  private readonly missingMarks: Set<string>;
  private readonly marksInFile: DecimalMark[];
  private readonly clock: Clock;
  private readonly warnings = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly options: TableOptions,
  ) {
    if (!statSync(path).isFile()) throw new InputError('this is not a regular file');
    this.layout = findLayout(this.texts(), options);
    this.columns = this.layout.columns;
    this.find = columnFinder(this.columns);
    this.missingMarks = new Set((options.missing ?? USUAL_MISSING_MARKS).map((mark) => `${mark}`.toLowerCase()));
    this.surveys = Array.from({ length: this.layout.width }, () => new ColumnSurvey());

    const [timeColumn] = this.layout.time.columns;
    const times = this.survey();
    if (!times.first) throw new InputError('the table has a header but no rows');
    const numeric = this.surveys.filter((survey) => survey.isNumeric);
    this.marksInFile = (['.', ','] as const).filter((mark) => numeric.some((survey) => survey.marks[mark]));
    this.clock = times.clock(() => this.decimalMark(timeColumn), this.warn);
    if (this.layout.time.isAssumed) {
      this.warn(
        `took the first column, ${quote(timeColumn.heading)}, as the time; set the option timeColumn to confirm or change that`,
      );
    }
  }

  /** The type that the column's cells have. */
  typeOf(column: Column): CellType {
    try {
      return this.surveys[column.index].type();
    } catch (error) {
      throw inFile(this.path, error);
    }
  }

  *rows(tracks: readonly Track[]): Generator<Row> {
    try {
      this.refuseTwins(tracks);
      const readers = tracks.map((track) => this.cellReader(track));
      let previous = { time: -Infinity, line: 0, cell: '' };
      for (const { line, cells } of this.records()) {
        const cell = this.layout.time.read(cells);
        const time = this.clock(cell);
        if (time === undefined) throw this.notATime(line, cell);
        if (time < previous.time) {
          throw problemAt(
            line,
            `the time ${quote(cell)} is before ${quote(previous.cell)} on line ${previous.line}`,
            'Sort the rows by time. Stamps that cross the end of summer time need their offset, as in 02:30+01:00.',
          );
        }
        previous = { time, line, cell };
        yield { time, line, values: readers.map((read) => read(cells, line)) };
      }
    } catch (error) {
      throw inFile(this.path, error);
    }
  }

  private survey(): TimeSurvey {
    const [timeColumn] = this.layout.time.columns;
    const times = new TimeSurvey(timeColumn, this.options);
    for (const { line, cells } of this.records()) {
      const time = this.layout.time.read(cells);
      times.add(time, line);
      if (!times.hasStamps) this.surveys[timeColumn.index].add(time, line);
      for (const { index } of this.columns) {
        const cell = cells[index]?.trim();
        if (cell && !this.isMissingMark(cell)) this.surveys[index].add(cell, line);
      }
    }
    return times;
  }

  private texts(): Iterable<string> {
    return decodeChunks(readChunks(this.path), {
      encoding: this.options.encoding,
      warn: this.warn,
      hint: ENCODING_HINT,
    });
  }

  private *records(): Generator<TableRecord> {
    const { delimiter, firstDataLine, width } = this.layout;
    for (const record of readRecords(this.texts(), delimiter, firstDataLine)) {
      const { line, cells } = record;
      if (isFiller(cells)) continue;
      if (cells.length > width && cells.slice(width).some((cell) => cell.trim() !== '')) {
        const hint = 'A cell that contains the delimiter, such as a number with a decimal comma, needs quotes.';
        throw problemAt(line, `the row has ${cells.length} cells, but the header has ${width}`, hint);
      }
      yield record;
    }
  }

  private cellReader({ column, type, items }: Track): (cells: string[], line: number) => Value | undefined {
    const parse = cellParser(type, type === 'string' ? '.' : this.decimalMark(column), items);
    // Among words, "none" and "NA" are words.
    const heedsMarks = type !== 'string' || this.options.missing !== undefined;
    let hasWarned = false;
    return (cells, line) => {
      const cell = cells[column.index]?.trim();
      if (!cell) return undefined;
      if (heedsMarks && this.isMissingMark(cell)) {
        if (!hasWarned && !this.options.missing) {
          this.warn(`line ${line}: took ${quote(cell)} in column ${quote(column.name)} as a gap, here and below`);
        }
        hasWarned = true;
        return undefined;
      }
      const value = parse(cell);
      if (value !== undefined) return value;
      throw problemAt(
        line,
        `${quote(cell)} in column ${quote(column.name)} is not of the type ${type}`,
        `Correct the cell, or, if it stands for no value, set the option missing: [${quote(cell)}].`,
      );
    };
  }

  private isMissingMark(cell: string): boolean {
    if (this.options.missing) {
      // -9999 also covers -9999.0 and -9999,00.
      const text = cell.toLowerCase().replace(',', '.');
      return this.missingMarks.has(cell.toLowerCase()) || this.missingMarks.has(`${Number(text)}`.replace('NaN', text));
    }
    return cell.length <= 4 && this.missingMarks.has(cell.toLowerCase());
  }

  private decimalMark({ index }: Column): DecimalMark {
    const { decimal } = this.options;
    return decimal ?? chooseDecimalMark(this.surveys[index], this.marksInFile, this.layout.delimiter, this.warn);
  }

  private refuseTwins(tracks: readonly Track[]): void {
    const wanted = new Set(tracks.map((track) => track.column.heading));
    const twin = this.columns.find((column) => wanted.has(column.heading) && this.find(column.heading) !== column);
    if (twin) throw new InputError(`two columns are named ${quote(twin.heading)}`, { hint: 'Rename one of them.' });
  }

  private notATime(line: number, cell: string): InputError {
    const column = `the time column ${quote(this.layout.time.columns[0].heading)}`;
    if (cell === '') return problemAt(line, `${column} is empty`, 'Give the row a time, or remove it.');
    const hint =
      'Times are all numbers, or all stamps such as 2024-01-31 12:00. Start notes and totals with #. ' +
      'The options timeColumn and headerLine say where the times are.';
    return problemAt(line, `${quote(cell)} in ${column} is not a time`, hint);
  }

  /** Each pass over the file meets the same things. */
  private readonly warn = (message: string): void => {
    if (!this.warnings.has(message)) this.options.warn?.(withFileName(this.path, message));
    this.warnings.add(message);
  };
}

function withFileName(path: string, message: string): string {
  return message.replace(/^(?:line (\d+): )?/, (_, line?: string) => `${basename(path)}${line ? `:${line}` : ''}: `);
}

function inFile(path: string, error: unknown): unknown {
  if (isInputError(error)) return new InputError(withFileName(path, error.message), { hint: error.hint });
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const isAbsent = 'code' in error && error.code === 'ENOENT';
  return new InputError(isAbsent ? `there is no file ${path}` : `cannot read ${path}: ${messageOf(error)}`);
}

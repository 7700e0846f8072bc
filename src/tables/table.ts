import { InputError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';
import { cellParser, type CellType } from './cells.js';
import { openSource } from './formats/index.js';
import type { Source } from './formats/source.js';
import type { Sheet } from './formats/workbook.js';
import { Gaps } from './gaps.js';
import { columnFinder, type Column } from './headings.js';
import { overIntervals } from './intervals.js';
import type { DecimalMark } from './numbers.js';
import type { Reading, TableOptions } from './options.js';
import { inFile, problemAt, quote } from './problem.js';
import type { Row, Track } from './row.js';
import type { TableRecord } from './splitter.js';
import { ColumnSurvey, chooseDecimalMark } from './survey.js';
import type { Clock } from './time/clock.js';
import { doubtAbout, doubtAboutTie } from './time/doubts.js';
import { TimeSurvey } from './time/time-survey.js';

/** Reads the file once to learn its form. Its rows are not kept: `rows` reads them again. */
export function openTable(path: string, options: TableOptions = {}, sheets?: Sheet[]): Table {
  try {
    const { source, reading } = openSource(path, options, sheets);
    return new Table(path, source, reading);
  } catch (error) {
    throw inFile(path, error);
  }
}

export class Table {
  /** All but the time columns. */
  readonly columns: readonly Column[];
  readonly find: (name: string) => Column | undefined;
  /** By column index. */
  private readonly surveys: ColumnSurvey[] = [];
  private readonly gaps: Gaps;
  private readonly marksInFile: DecimalMark[];
  private readonly clock: Clock;

  constructor(
    private readonly path: string,
    private readonly source: Source,
    private readonly reading: Reading,
  ) {
    const [timeColumn] = source.choice.time.columns;
    this.columns = source.columns;
    this.find = columnFinder(this.columns);
    this.gaps = new Gaps(reading.missing);
    for (const { index } of [timeColumn, ...this.columns]) this.surveys[index] = new ColumnSurvey();

    const times = this.survey();
    if (!times.first) throw new InputError('the table has a header but no rows');
    const numeric = this.surveys.filter((survey) => survey.isNumeric);
    this.marksInFile = (['.', ','] as const).filter((mark) => numeric.some((survey) => survey.marks[mark]));
    this.clock = times.clock(() => this.decimalMark(timeColumn));
    const doubt = doubtAbout(source.choice);
    if (doubt) reading.warn(doubt);
  }

  /** The type that the column's cells have. */
  typeOf(column: Column): CellType {
    try {
      return this.surveys[column.index].type();
    } catch (error) {
      throw inFile(this.path, error);
    }
  }

  /** Its times are placed on the scenario's calendar. */
  get isDated(): boolean {
    return this.clock.firstDate !== undefined;
  }

  /** The format has the column, but this file has no value in it. */
  lacks(column: Column): boolean {
    return column.missingFrom !== undefined && this.surveys[column.index].isEmpty;
  }

  *rows(tracks: readonly Track[]): Generator<Row> {
    try {
      this.refuseTwins(tracks);
      const { interval } = this.source;
      yield* interval ? overIntervals(this.writtenRows(tracks), tracks, interval) : this.writtenRows(tracks);
    } catch (error) {
      throw inFile(this.path, error);
    }
  }

  private *writtenRows(tracks: readonly Track[]): Generator<Row> {
    const { choice } = this.source;
    const readers = tracks.map((track) => this.cellReader(track));
    let before: TableRecord = { line: 0, cells: [] };
    let timeBefore = -Infinity;
    let doubt: string | undefined;
    for (const readTime of this.clock.passes()) {
      for (const record of this.source.records()) {
        const { line, cells } = record;
        const time = readTime(record);
        if (time === null) continue;
        if (time === undefined) throw this.notATime(line, choice.time.describe(cells).trim());
        if (time < timeBefore) throw this.outOfOrder(before, record);
        if (time === timeBefore && !doubt && (doubt = doubtAboutTie(choice, before, record))) this.reading.warn(doubt);
        [before, timeBefore] = [record, time];
        yield { time, line, values: readers.map((read) => read(cells, line)) };
      }
    }
  }

  private survey(): TimeSurvey {
    const { time } = this.source.choice;
    const times = new TimeSurvey(time, this.reading);
    for (const record of this.source.records()) {
      const { line, cells } = record;
      const text = time.text(cells);
      times.add(record, text);
      if (!times.hasStamps) this.surveys[time.columns[0].index].add(text, line);
      for (const column of this.columns) {
        const cell = cells[column.index]?.trim();
        if (!cell) continue;
        if (this.gaps.isMark(cell, column)) this.gaps.count(cell, column, line);
        else this.surveys[column.index].add(cell, line);
      }
    }
    return times;
  }

  private cellReader({
    column,
    type,
    items,
    isOnlyRecorded,
  }: Track): (cells: string[], line: number) => Value | undefined {
    const parse = cellParser(type, type === 'string' ? '.' : this.decimalMark(column), items);
    // Among words, "none" and "NA" are words.
    const heedsMarks = type !== 'string' || this.reading.missing !== undefined;
    const guess = heedsMarks && this.gaps.guessIn(column);
    if (guess && !(isOnlyRecorded && column.missingFrom !== undefined)) this.reading.warn(guess);
    return (cells, line) => {
      const cell = cells[column.index]?.trim();
      if (!cell || (heedsMarks && this.gaps.isMark(cell, column))) return undefined;
      const value = parse(cell);
      if (value !== undefined) return value;
      throw problemAt(
        line,
        `${quote(cell)} in column ${quote(column.name)} is not of the type ${type}`,
        `Correct the cell, or, if it stands for no value, set the option missing: [${quote(cell)}].`,
      );
    };
  }

  private decimalMark({ index }: Column): DecimalMark {
    const { decimal, warn } = this.reading;
    return decimal ?? chooseDecimalMark(this.surveys[index], this.marksInFile, this.source.delimiter, warn);
  }

  private refuseTwins(tracks: readonly Track[]): void {
    const wanted = new Set(tracks.map((track) => track.column.heading));
    const twin = this.columns.find((column) => wanted.has(column.heading) && this.find(column.heading) !== column);
    if (twin) throw new InputError(`two columns are named ${quote(twin.heading)}`, { hint: 'Rename one of them.' });
  }

  private notATime(line: number, cell: string): InputError {
    const column = `the time column ${quote(this.source.choice.time.columns[0].heading)}`;
    if (cell === '') return problemAt(line, `${column} is empty`, 'Give the row a time, or remove it.');
    const hint =
      'Times are all numbers, or all stamps such as 2024-01-31 12:00. Start notes and totals with #. ' +
      'The options timeColumn and headerLine say where the times are.';
    return problemAt(line, `${quote(cell)} in ${column} is not a time`, hint);
  }

  private outOfOrder(before: TableRecord, { line, cells }: TableRecord): InputError {
    const { time, passedOver } = this.source.choice;
    const [now, earlier] = [cells, before.cells].map((row) => quote(time.describe(row)));
    const hints = [
      'Sort the rows by time.',
      passedOver && `If ${quote(passedOver.heading)} is part of the time, list it in the option timeColumn.`,
      time.hasDate &&
        'If summer time ends here, set timeZone. If the months are of several years, set typicalYear: true.',
    ];
    return problemAt(
      line,
      `the time ${now} is before ${earlier} on line ${before.line}`,
      hints.filter(Boolean).join(' '),
    );
  }
}

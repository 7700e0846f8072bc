import { InputError, suggest } from '../../protocol/errors.js';
import { parseDuration } from '../../protocol/time.js';
import { secondsIn } from '../../units/index.js';
import { columnFinder, toColumn, unitOf, type Column } from '../headings.js';
import { isNumber } from '../numbers.js';
import type { TableOptions } from '../options.js';
import { problemAt, quote } from '../problem.js';
import { Splitter, type TableRecord } from '../splitter.js';
import { startOfSpan } from '../time/cell-forms.js';
import { isStamp } from '../time/stamps.js';
import { headingSpans, type Span } from './aligned.js';
import { findTimeColumns, namedTimeColumn, type TimeChoice } from '../time/columns.js';

/** Where a table's parts are, as told from its first lines. */
export interface Layout {
  delimiter: string;
  firstDataLine: number;
  /** The number of cells in the header. */
  width: number;
  choice: TimeChoice;
  /** The places in a row, after the first, that have no heading. */
  unnamed: number[];
  /** For a table that is aligned with spaces: where its headings stand. */
  spans?: Span[];
  columns: Column[];
}

const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_LINES = 200;
const SEP_LINE = /^"?sep=(.)"?$/i;
/** Not the errors that spreadsheets write: #REF!, #N/A. */
const COMMENT = /^(?:#(?![A-Z/]+\d?[!?]|N\/A|NV\b)|```)/;
const TIME_FORMAT = /^$|^-$|^[[(].*[\])]$|yy|hh:|hhmm|^(?:h|mm?|min):[ms]|^(?:utc|gmt|ts|units?)$/i;

/** Comments, code fences and rows with nothing in them. */
export function isFiller(cells: readonly string[]): boolean {
  return COMMENT.test(cells[0]) || cells.every((cell) => cell.trim() === '');
}

export function findLayout(texts: Iterable<string>, options: TableOptions): Layout {
  const lines = firstLines(texts, SAMPLE_LINES + (options.headerLine ?? 0));
  if (lines.every((line) => line.trim() === '')) throw new InputError('the file is empty');
  const stated = options.delimiter ?? SEP_LINE.exec(lines[0])?.[1];
  const attempt = (delimiter: string): Candidate[] => findHeader(sample(lines, delimiter), delimiter, options);
  let candidates = stated ? attempt(stated) : DELIMITERS.flatMap(attempt);
  if (candidates.length === 0 && !stated) candidates = attempt(' ');
  if (candidates.length === 0) throw noHeader(lines, options);
  return toLayout(
    candidates.reduce((best, candidate) => (candidate.score > best.score ? candidate : best)),
    lines,
    options,
  );
}

export function firstLines(texts: Iterable<string>, count: number): string[] {
  const lines = [''];
  for (const text of texts) {
    const [continuation, ...others] = text.split('\n');
    lines[lines.length - 1] += continuation;
    for (const line of others) lines.push(line);
    if (lines.length > count) return lines.slice(0, count);
  }
  return lines;
}

interface SampleRow extends TableRecord {
  isComment: boolean;
}

/** A comment is kept without its sign, because NumPy and gnuplot write the header as one. */
function sample(lines: string[], delimiter: string): SampleRow[] {
  const text = lines.map((line) => (SEP_LINE.test(line) || line.startsWith('```') ? '' : line.replace(/^#+ */, '')));
  return new Splitter(`${text.join('\n')}\n`, delimiter)
    .records()
    .map(({ line, cells }) => ({
      line,
      cells: cells.map((cell) => cell.trim().normalize()),
      isComment: COMMENT.test(lines[line - 1]),
    }))
    .filter((row) => filled(row) > 0);
}

interface Candidate {
  delimiter: string;
  header: SampleRow;
  below: SampleRow[];
  /** The right delimiter brings out the most numbers. */
  score: number;
}

function findHeader(rows: SampleRow[], delimiter: string, options: TableOptions): Candidate[] {
  const header = options.headerLine
    ? rows.find((row) => row.line === options.headerLine)
    : (headerByTimeName(rows, options) ?? headerAboveData(rows) ?? rows.findLast((row) => timeNamedIn(row, options)));
  if (!header || header.cells.length < 2) return [];
  const below = rows.filter((row) => row.line > header.line && !row.isComment);
  const fitting = below.filter((row) => filled(row) <= header.cells.length);
  const score = fitting.slice(0, 20).reduce((sum, row) => sum + row.cells.filter(isTimeLike).length, 0);
  return [{ delimiter, header, below, score }];
}

/** The last row that names a time column before the first time appears in that column. */
function headerByTimeName(rows: SampleRow[], options: TableOptions): SampleRow | undefined {
  let found: { row: SampleRow; time: Column } | undefined;
  for (const row of rows) {
    if (found && !row.isComment && row.cells.length > 1 && isTimeLike(row.cells[found.time.index] ?? '')) {
      return found.row;
    }
    const time = timeNamedIn(row, options);
    if (!time) continue;
    // Under the heading "time", "seconds" is a unit and "# time in s" a remark.
    const isNote = isTimeUnit(time.heading) || (row.isComment && !found?.row.isComment);
    if (!found || !isNote || filled(row) > filled(found.row)) found = { row, time };
  }
  return undefined;
}

/** A row such as "Date,2024-03-01" is a detail of the export, not a header. */
function timeNamedIn({ cells }: SampleRow, options: TableOptions): Column | undefined {
  const isDetail = cells.length > 1 && cells.slice(2).every((cell) => cell === '') && isStamp(cells[1]);
  return cells.length < 2 || isDetail ? undefined : namedTimeColumn(cells.map(toColumn), options);
}

function headerAboveData(rows: SampleRow[]): SampleRow | undefined {
  const startsData = (row: SampleRow, i: number): boolean =>
    !row.isComment && row.cells.length > 1 && isTimeLike(row.cells[0]) && rows.slice(0, i).some(isWide);
  const first = rows.findIndex(startsData);
  const above = rows.slice(0, Math.max(first, 0)).filter((row) => isWide(row) && !isTimeLike(row.cells[0]));
  const named = above.filter((row) => !holdsData(row));
  const [last, previous] = (named.length > 0 ? named : above).reverse();
  const isUnitRow = previous?.cells[0] && filled(previous) >= filled(last) && isTimeUnit(last.cells[0]);
  return isUnitRow ? previous : last;
}

function toLayout({ delimiter, header, below }: Candidate, lines: string[], options: TableOptions): Layout {
  const first = below.find(holdsData);
  const widest = Math.max(...below.filter(holdsData).map(({ cells }) => cells.length));
  const spans = delimiter === ' ' ? headingSpans(lines[header.line - 1], header.cells, widest) : undefined;
  const all = (spans?.map(({ text }) => text) ?? header.cells).map(toColumn);
  const unknown = [options.timeColumn ?? []].flat().find((name) => !columnFinder(all)(name));
  if (unknown !== undefined) {
    const headings = all.map((column) => column.heading);
    throw problemAt(header.line, `no column is named ${quote(unknown)}`, suggest(unknown, headings));
  }
  const choose = (): TimeChoice => findTimeColumns(all, first?.cells ?? [], options);
  const [{ index }] = choose().time.columns;
  const notes = below.filter((row) => !first || row.line < first.line);
  const unitRow = notes.find((row) => isTimeUnit(row.cells[index] ?? ''));
  for (const column of all) column.unit ??= unitOf(unitRow?.cells[column.index] ?? '');
  // The row of units may say how the times are written.
  const choice = choose();
  const isTime = (column: Column): boolean => choice.time.columns.some(({ index }) => index === column.index);
  return {
    delimiter,
    spans,
    unnamed: all
      .filter((column) => column.index > 0 && column.heading === '' && !isTime(column))
      .map(({ index }) => index),
    firstDataLine: (unitRow ? first?.line : below[0]?.line) ?? Infinity,
    width: all.length,
    choice,
    columns: withDistinctNames(all.filter((column) => !isTime(column) && column.heading !== '')),
  };
}

/** "P (kW)" and "P (kvar)" are known by their whole headings. */
function withDistinctNames(columns: Column[]): Column[] {
  const counts = new Map<string, number>();
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1);
  return columns.map((column) => (counts.get(column.name) === 1 ? column : { ...column, name: column.heading }));
}

function noHeader(lines: string[], { headerLine }: TableOptions): InputError {
  const line = headerLine ?? lines.findIndex((text) => text.trim() !== '') + 1;
  return problemAt(
    line,
    `expected a header that names a time column and at least one more, but found ${quote(lines[line - 1] ?? '')}`,
    'Put names such as "time,value" above the numbers, or point to them with the options headerLine, timeColumn and delimiter.',
  );
}

const filled = (row: TableRecord): number => row.cells.filter((cell) => cell !== '').length;
const isWide = (row: TableRecord): boolean => row.cells.length > 1 && row.cells.slice(1).some((cell) => cell !== '');
const isTimeLike = (cell: string): boolean =>
  /^\d+(?::\d+)+$/.test(cell) || isNumber(cell) || isStamp(startOfSpan(cell)) || parseDuration(cell) !== undefined;
const isTimeUnit = (cell: string): boolean => TIME_FORMAT.test(cell) || secondsIn(cell) !== undefined;

/** In a row of units, 1 is the unit of a ratio. */
function holdsData({ cells }: TableRecord): boolean {
  return cells.some((cell) => isTimeLike(cell) && (cell !== '1' || !cells.some((other) => secondsIn(other))));
}

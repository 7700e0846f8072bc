// A small table with no time column, such as a sweep's cases or the parameters of a range of models.
import { readFileSync } from 'node:fs';
import { InputError } from '../protocol/errors.js';
import { parseBoolean } from '../tables/cells.js';
import { decodeText } from '../tables/decode.js';
import { isZip, readWorkbook } from '../tables/formats/workbook.js';
import { plainNumber, type DecimalMark } from '../tables/numbers.js';
import { inFile, problemAt, quote, withFileName } from '../tables/problem.js';
import { readRecords } from '../tables/records.js';
import type { TableRecord } from '../tables/splitter.js';

export interface ValueTable {
  headings: string[];
  /** Each cell is written as --set takes it, or is empty. */
  rows: TableRecord[];
}

type Warn = (message: string) => void;

/** Reads CSV as spreadsheets save it, or the first sheet of a workbook. */
export async function readValueTable(path: string, warn: Warn): Promise<ValueTable> {
  const tell: Warn = (message) => warn(withFileName(path, message));
  try {
    return parseTable(await textOf(path, tell), tell);
  } catch (error) {
    throw inFile(path, error);
  }
}

async function textOf(path: string, warn: Warn): Promise<string> {
  const bytes = readFileSync(path);
  const hint = 'Save the file as UTF-8.';
  if (!isZip(bytes)) return decodeText(bytes, { hint, warn: (message) => warn(`${message}; save it as UTF-8`) });
  const [first, ...others] = (await readWorkbook(path)).filter(({ text }) => /[^,\n]/.test(text));
  if (others.length > 0)
    warn(`took the first of its sheets, ${quote(first.name)}; keep the table in a file of its own`);
  return `sep=,\n${first?.text ?? ''}`;
}

function parseTable(text: string, warn: Warn): ValueTable {
  const declared = /^sep=(.)\n/.exec(text)?.[1];
  const firstLine = /^.*\S.*$/m.exec(text.replace(/"[^"]*"/g, '_'))?.[0] ?? '';
  const delimiter = declared ?? ['\t', ';', ','].find((mark) => firstLine.includes(mark)) ?? ';';
  const records = [...readRecords([text], delimiter, declared ? 2 : 1)];
  for (const record of records) record.cells = record.cells.map((cell) => cell.trim());
  const isFilled = ({ cells }: TableRecord): boolean => cells.some((cell) => cell !== '');
  const [header, ...rows] = records.filter(isFilled);
  if (rows.length === 0) throw new InputError('the table needs a line of headings, and rows under it');
  const inside = records.slice(records.indexOf(header), records.findLastIndex(isFilled));
  const blank = inside.find((record) => record.cells.length > 1 && !isFilled(record));
  if (blank) warn(`line ${blank.line}: a row of empty cells is left out; remove it, or give it a name`);

  const headings = header.cells.slice(0, header.cells.findLastIndex((cell) => cell !== '') + 1);
  for (const [i, heading] of headings.entries()) {
    if (heading === '') throw problemAt(header.line, `column ${i + 1} has no heading`, 'Name it or remove it.');
    if (headings.indexOf(heading) < i) throw problemAt(header.line, `two columns are headed ${quote(heading)}`);
  }
  for (const { line, cells } of rows) {
    if (cells.slice(headings.length).every((cell) => cell === '')) continue;
    const hint = 'A cell that contains the delimiter, such as a number with a decimal comma, needs quotes.';
    throw problemAt(line, `the row has ${cells.length} cells, but the header has ${headings.length}`, hint);
  }
  const decimal = decimalMarkOf(rows, delimiter, warn);
  return {
    headings,
    rows: rows.map(({ line, cells }) => ({ line, cells: headings.map((_, i) => asWritten(cells[i] ?? '', decimal)) })),
  };
}

function decimalMarkOf(rows: readonly TableRecord[], delimiter: string, warn: Warn): DecimalMark {
  const numbers = rows.flatMap(({ line, cells }) =>
    cells.map((cell) => ({ line, cell, byPoint: plainNumber(cell, '.'), byComma: plainNumber(cell, ',') })),
  );
  const point = numbers.find(({ byPoint, byComma }) => byPoint && !byComma);
  const comma = numbers.find(({ byPoint, byComma }) => byComma && !byPoint);
  if (point && comma) {
    const hint = 'Use one decimal mark in the whole table.';
    throw problemAt(comma.line, `${quote(comma.cell)} has a decimal comma, but ${quote(point.cell)} a point`, hint);
  }
  if (point || comma) return point ? '.' : ',';
  const doubtful = numbers.filter(({ byPoint, byComma }) => byPoint !== byComma);
  const withComma = doubtful.find(({ cell }) => cell.includes(','));
  if (!withComma) return '.';
  const mark = delimiter === ',' ? '.' : ',';
  const { line, cell } = withComma;
  warn(`line ${line}: took ${quote(cell)} as ${plainNumber(cell, mark)}; write it with no comma to be sure`);
  return mark;
}

/** Digits with a zero in front are a code, such as a postcode. */
function asWritten(cell: string, decimal: DecimalMark): string {
  if (/^0\d+$/.test(cell)) return JSON.stringify(cell);
  const number = plainNumber(cell, decimal)?.replace('NaN', '.nan').replace('Infinity', '.inf');
  return number ?? String(parseBoolean(cell) ?? cell);
}

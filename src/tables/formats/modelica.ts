// The text files of Modelica's CombiTimeTable: "#1", then for each matrix "double NAME(ROWS,COLUMNS)" and its numbers.
import { InputError, suggest } from '../../protocol/errors.js';
import { toColumn } from '../headings.js';
import type { Reading } from '../options.js';
import { problemAt, quote } from '../problem.js';
import type { TableRecord } from '../splitter.js';
import { RowTime } from '../time/row-time.js';
import { warnOfUnused, type Source, type Texts } from './source.js';

interface Matrix {
  name: string;
  line: number;
  rows: number;
  width: number;
}

const DECLARATION = /^\s*(?:double|float)\s+([^\s(,)]+)[\s(]+(\d+)[\s,]+(\d+)(?![^\s)])/;
const MOST_COLUMNS = 100_000;

/** Comments of any length, and some other text, may stand between the first line and the first matrix. */
export function isModelica(texts: Texts): boolean {
  let otherLines = 0;
  for (const { line, text } of linesOf(texts)) {
    if (line === 1 && !text.startsWith('#1') && !DECLARATION.test(text)) return false;
    if (DECLARATION.test(text)) return true;
    if (!/^\s*(?:#|$)/.test(text) && ++otherLines > 200) return false;
  }
  return false;
}

export function modelicaSource(texts: Texts, reading: Reading): Source {
  warnOfUnused(reading, ['delimiter', 'decimal', 'headerLine', 'timeColumn'], 'a Modelica table');
  const matrix = choose(matricesIn(texts), reading.table);
  if (matrix.width < 2 || matrix.width > MOST_COLUMNS) {
    throw problemAt(matrix.line, `a table has a column of times and from 1 to ${MOST_COLUMNS - 1} more`);
  }
  const [time, ...columns] = Array.from({ length: matrix.width }, (_, i) => toColumn(`column${i + 1}`, i));
  return {
    columns,
    choice: { time: new RowTime([{ ...time, example: '' }], reading), isStated: true, suspects: [] },
    delimiter: ' ',
    interval: reading.averagedOver,
    settings: { decimal: '.', timeUnit: reading.timeUnit ?? 1 },
    records: () => records(texts, matrix),
  };
}

function matricesIn(texts: Texts): Matrix[] {
  const matrices: Matrix[] = [];
  for (const { line, text } of linesOf(texts)) {
    const [, name, rows, width] = DECLARATION.exec(text) ?? [];
    if (name) matrices.push({ name, line, rows: Number(rows), width: Number(width) });
  }
  return matrices;
}

function choose(matrices: Matrix[], wanted: Reading['table']): Matrix {
  const names = matrices.map(({ name }) => name);
  if (wanted === undefined && matrices.length > 1) {
    throw new InputError(`the file has ${names.length} tables`, {
      hint: `Set the option table to one of ${names.slice(0, 10).join(', ')}.`,
    });
  }
  const matrix = typeof wanted === 'string' ? matrices[names.indexOf(wanted)] : matrices[(wanted ?? 1) - 1];
  if (!matrix) throw new InputError(`there is no table ${quote(`${wanted}`)}`, { hint: suggest(`${wanted}`, names) });
  return matrix;
}

/** The numbers fill the matrix row by row, however they are spread over lines. */
function* records(texts: Texts, matrix: Matrix): Generator<TableRecord> {
  let count = 0;
  let record: TableRecord | undefined;
  for (const { line, text } of linesOf(texts)) {
    if (line <= matrix.line) continue;
    if (DECLARATION.test(text)) break;
    const cells = text.replace(/#.*/, '').match(/[^\s,;]+/g) ?? [];
    // Modelica takes any text after a matrix as a remark.
    if (count === matrix.rows * matrix.width && cells.length > 0 && Number.isNaN(Number(cells[0]))) break;
    for (const cell of cells) {
      count++;
      (record ??= { line, cells: [] }).cells.push(cell);
      if (record.cells.length < matrix.width) continue;
      yield record;
      record = undefined;
    }
  }
  if (count === matrix.rows * matrix.width) return;
  const { name, line, rows, width } = matrix;
  const message = `${name}(${rows},${width}) needs ${rows * width} numbers, but has ${count}`;
  throw problemAt(line, message, 'Correct the size, or the numbers. Decimals are written with a point.');
}

function* linesOf(texts: Texts): Generator<{ line: number; text: string }> {
  let line = 0;
  let pending = '';
  for (const piece of texts()) {
    const lines = piece.split('\n');
    lines[0] = pending + lines[0];
    pending = lines.pop()!;
    for (const text of lines) yield { line: ++line, text };
  }
  yield { line: line + 1, text: pending };
}

import { parseBoolean, splitList, type CellType } from './cells.js';
import { plainNumber, type DecimalMark } from './numbers.js';
import { problemAt, quote } from './problem.js';

export interface Sighting {
  line: number;
  cell: string;
}

const SHORT_INTEGER = /^-?\d{1,15}$/;
const WITH_POINT = /^-?\d+\.\d+$/;
const WITH_COMMA = /^-?\d+,\d+$/;
const SPACED_THOUSANDS = /^[+-]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d*)?$/;

/** What the cells of one column say about its type and decimal mark. */
export class ColumnSurvey {
  /** The first cell that is a number with this decimal mark only. */
  readonly marks: Partial<Record<DecimalMark, Sighting>> = {};
  /** The first cell such as 1,234, whose value depends on the decimal mark. */
  doubtful?: Sighting;
  private numbers = 0;
  private booleans = 0;
  private lists = 0;
  private texts = 0;
  /** The first cell such as 1 234, which is one number or two. */
  private spaced?: Sighting;
  private hasFractions = false;
  private hasLongIntegers = false;

  add(cell: string, line: number): void {
    // The usual cells, which can tell nothing new, take the short way.
    if (SHORT_INTEGER.test(cell)) this.numbers++;
    else if (this.marks['.'] && WITH_POINT.test(cell)) this.numbers++;
    else if (this.marks[','] && WITH_COMMA.test(cell)) this.numbers++;
    else if (SPACED_THOUSANDS.test(cell)) {
      this.spaced ??= { line, cell };
      this.addNumber(cell, line);
    } else if (this.addNumber(cell, line)) this.numbers++;
    else if (parseBoolean(cell) !== undefined) this.booleans++;
    else if (this.addList(cell, line)) this.lists++;
    else this.texts++;
  }

  /** The type of most cells, so that a stray word among numbers is reported and does not turn them into text. */
  type(): CellType {
    const most = Math.max(this.numbers, this.booleans, this.lists, this.texts);
    if (most === 0 && this.spaced) {
      const { line, cell } = this.spaced;
      throw problemAt(line, `${quote(cell)} may be one number or a list`, 'Give the column the type number or list.');
    }
    if (this.numbers === most) return this.hasLongIntegers && !this.hasFractions ? 'integer' : 'number';
    if (this.booleans === most) return 'boolean';
    return this.lists === most ? 'list' : 'string';
  }

  get isEmpty(): boolean {
    return this.numbers + this.booleans + this.lists + this.texts === 0 && !this.spaced;
  }

  get isNumeric(): boolean {
    return this.numbers + this.lists >= this.texts;
  }

  private addNumber(cell: string, line: number): boolean {
    const withPoint = plainNumber(cell, '.');
    const withComma = plainNumber(cell, ',');
    const text = withPoint ?? withComma;
    if (text === undefined) return false;
    if (withComma === undefined) this.marks['.'] ??= { line, cell };
    else if (withPoint === undefined) this.marks[','] ??= { line, cell };
    else if (withPoint !== withComma) this.doubtful ??= { line, cell };
    if (withPoint !== withComma || !/^[+-]?\d+$/.test(text) || BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) {
      this.hasFractions = true;
    } else if (!Number.isSafeInteger(Number(text))) this.hasLongIntegers = true;
    return true;
  }

  private addList(cell: string, line: number): boolean {
    const items = splitList(cell);
    return items[0] !== cell && items.every((item) => parseBoolean(item) !== undefined || this.addNumber(item, line));
  }
}

/** A column's own cells decide, then the other columns, then the habits that go with the delimiter. */
export function chooseDecimalMark(
  survey: ColumnSurvey,
  marksInFile: readonly DecimalMark[],
  delimiter: string,
  warn: (message: string) => void,
): DecimalMark {
  const { '.': point, ',': comma } = survey.marks;
  if (point && comma) {
    const message = `${quote(comma.cell)} has a decimal comma, but ${quote(point.cell)} on line ${point.line} has a point`;
    throw problemAt(comma.line, message, 'Write all numbers of a column in one way.');
  }
  if (comma) return ',';
  if (point || !survey.doubtful) return '.';
  if (marksInFile.length === 1) return marksInFile[0];
  const { line, cell } = survey.doubtful;
  const mark = cell.includes(',') ? ',' : '.';
  if (mark === ',' ? delimiter === ';' : delimiter !== ';') {
    if (delimiter === '\t')
      warn(
        `line ${line}: took the point in ${quote(cell)} as decimal; set the option decimal to confirm or change that`,
      );
    return mark;
  }
  throw problemAt(
    line,
    `in ${quote(cell)}, the "${mark}" may mark decimals or thousands`,
    'Set the option decimal to "." or ",", whichever marks the decimals.',
  );
}

import { closeSync, openSync, readSync } from 'node:fs';
import { CsvError, parse, type Options } from 'csv-parse/sync';
import { problemAt } from './problem.js';

const CHUNK_BYTES = 1 << 16;
const LONGEST_RECORD = 64 << 20;

export interface TableRecord {
  line: number;
  cells: string[];
}

/** Whole lines of a file, and the number of the first. */
export interface Block {
  line: number;
  text: string;
}

/** The file is open only during each read, so a reader that is dropped halfway leaves nothing to close. */
export function* readChunks(path: string): Generator<Uint8Array> {
  for (let position = 0; ;) {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const file = openSync(path, 'r');
    let size: number;
    try {
      size = readSync(file, chunk, 0, CHUNK_BYTES, position);
    } finally {
      closeSync(file);
    }
    if (size === 0) return;
    position += size;
    yield chunk.subarray(0, size);
  }
}

/** Splits text into cells, skipping the lines before `firstLine`. A space as delimiter is any run of blanks. */
export function* readRecords(texts: Iterable<string>, delimiter: string, firstLine = 1): Generator<TableRecord> {
  let pending = '';
  let line = 1;
  // After an attempt that ends inside quotes, waiting for twice the text keeps the work linear.
  let lengthToRetry = 0;
  for (const text of texts) {
    pending += text;
    if (pending.length > LONGEST_RECORD) {
      throw problemAt(line, `a row is longer than ${LONGEST_RECORD >> 20} MiB`, 'Look for a quote that is not closed.');
    }
    if (pending.length < lengthToRetry || !text.includes('\n')) continue;
    for (let end; line < firstLine && (end = pending.indexOf('\n')) >= 0; line++) pending = pending.slice(end + 1);
    const end = pending.lastIndexOf('\n');
    if (end < 0) continue;
    const { records, nextLine, isComplete } = splitBlock({ line, text: pending.slice(0, end) }, delimiter);
    lengthToRetry = isComplete ? 0 : 2 * pending.length;
    if (!isComplete) continue;
    yield* records;
    pending = pending.slice(end + 1);
    line = nextLine;
  }
  if (pending === '' || line < firstLine) return;
  const { records, nextLine, isComplete } = splitBlock({ line, text: pending.replace(/\n$/, '') }, delimiter);
  yield* records;
  if (!isComplete) throw problemAt(nextLine, 'a quote is opened but never closed', 'Close it or remove it.');
}

/** If the block ends inside quotes, the result has the records before them. */
export function splitBlock(
  { line, text }: Block,
  delimiter: string,
): { records: TableRecord[]; nextLine: number; isComplete: boolean } {
  const records: TableRecord[] = [];
  const add = (cells: string[]): void => {
    records.push({ line: line++, cells });
  };
  // Most tables have no quotes, and splitting is several times faster than parsing.
  if (!text.includes('"')) {
    for (const row of text.split('\n')) add(delimiter === ' ' ? row.trim().split(/\s+/) : row.split(delimiter));
    return { records, nextLine: line, isComplete: true };
  }
  const onRecord = (cells: string[]): null => {
    add(cells);
    for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    return null;
  };
  const options: Options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  try {
    parse(`${closeUp(text, delimiter)}\n`, { ...options, on_record: onRecord });
    return { records, nextLine: line, isComplete: true };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED') throw problemAt(line, 'the quotes do not pair up');
    return { records, nextLine: line, isComplete: false };
  }
}

/** Removes the blanks around quoted cells, which would hide the quotes from the parser. */
function closeUp(text: string, delimiter: string): string {
  if (delimiter === ' ') {
    const blanks = /("[^"]*")|^[ \t]+|[ \t]+$|([ \t]+)/gm;
    return text.replace(blanks, (_, quoted?: string, gap?: string) => quoted ?? (gap ? ' ' : ''));
  }
  if (!text.includes(' "') && !text.includes('" ')) return text;
  const edge = `[\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}\\n]`;
  return text.replace(new RegExp(`(?<=^|${edge}) *("[^"]*(?:""[^"]*)*") *(?=$|${edge})`, 'g'), '$1');
}

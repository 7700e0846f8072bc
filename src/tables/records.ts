import { closeSync, openSync, readSync } from 'node:fs';
import { problemAt } from './problem.js';
import { Splitter, type TableRecord } from './splitter.js';

const CHUNK_BYTES = 1 << 16;
const LONGEST_RECORD = 64 << 20;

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

/** Splits text into cells, skipping the lines before `firstLine`. */
export function* readRecords(texts: Iterable<string>, delimiter: string, firstLine = 1): Generator<TableRecord> {
  let pending = '';
  let line = 1;
  // After an attempt that ends inside a row, waiting for twice the text keeps the work linear.
  let lengthToRetry = 0;
  const takeWholeRecords = (): TableRecord[] => {
    for (let end; line < firstLine && (end = pending.indexOf('\n')) >= 0; line++) pending = pending.slice(end + 1);
    const splitter = new Splitter(pending, delimiter, line);
    const records = splitter.records();
    [pending, line] = [pending.slice(splitter.position), splitter.line];
    lengthToRetry = Math.min(2 * pending.length, LONGEST_RECORD + 1);
    return records;
  };
  for (const text of texts) {
    pending += text;
    if (pending.length >= lengthToRetry) yield* takeWholeRecords();
    if (pending.length > LONGEST_RECORD) {
      throw problemAt(line, `a row is longer than ${LONGEST_RECORD >> 20} MiB`, 'Look for a quote that is not closed.');
    }
  }
  if (pending !== '' && !pending.endsWith('\n')) pending += '\n';
  yield* takeWholeRecords();
  if (pending !== '') throw problemAt(line, 'a quote is opened but never closed', 'Close it or remove it.');
}

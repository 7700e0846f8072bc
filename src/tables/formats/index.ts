import { statSync } from 'node:fs';
import { InputError } from '../../protocol/errors.js';
import { decodeChunks } from '../decode.js';
import type { Reading, TableOptions } from '../options.js';
import { withFileName } from '../problem.js';
import { readChunks } from '../records.js';
import { delimitedSource } from './delimited.js';
import { epwSource, isEpw } from './epw.js';
import { firstLines } from './layout.js';
import { isModelica, modelicaSource } from './modelica.js';
import { warnOfUnused, type Source, type Texts } from './source.js';
import { chooseSheet, type Sheet } from './workbook.js';

const ENCODING_HINT =
  'Save the file as UTF-8, or set the option encoding, for example to windows-1251, gbk or shift_jis.';

/** The content tells the format, whatever the file's name. `sheets` are the content of a workbook. */
export function openSource(
  path: string,
  options: TableOptions,
  sheets?: Sheet[],
): { source: Source; reading: Reading } {
  if (!statSync(path).isFile()) throw new InputError('this is not a regular file');
  // Each pass over the file meets the same things.
  const told = new Set<string>();
  const warn = (message: string): void => {
    if (!told.has(message)) options.warn?.(withFileName(path, message));
    told.add(message);
  };
  const reading: Reading = { calendar: {}, span: { start: 0, stop: Infinity }, ...options, warn };
  const source = sheets ? sheetSource(sheets, reading) : textSource(path, reading);
  return { source, reading: { ...reading, ...source.settings } };
}

function sheetSource(sheets: Sheet[], reading: Reading): Source {
  warnOfUnused(reading, ['encoding', 'delimiter'], 'a workbook');
  const { text } = chooseSheet(sheets, reading);
  return delimitedSource(() => inPieces(text), { ...reading, delimiter: ',' });
}

function* inPieces(text: string, length = 1 << 16): Generator<string> {
  for (let start = 0; start < text.length; start += length) yield text.slice(start, start + length);
}

function textSource(path: string, reading: Reading): Source {
  const { encoding, warn } = reading;
  // These formats have words only in their remarks.
  const lenient: Texts = () => decodeChunks(readChunks(path), { encoding, isLenient: true });
  if (isModelica(lenient)) return modelicaSource(lenient, reading);
  if (isEpw(firstLines(lenient(), 20))) return epwSource(lenient, reading);
  const confirm = (message: string): void => warn(`${message}; set the option encoding to confirm or change that`);
  const texts: Texts = () => decodeChunks(readChunks(path), { encoding, warn: confirm, hint: ENCODING_HINT });
  warnOfUnused(reading, ['table'], 'a file with one table');
  return delimitedSource(texts, reading);
}

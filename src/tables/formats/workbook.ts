// An .xlsx workbook, as the text that saving each sheet as CSV should give.
import { readFile } from 'node:fs/promises';
import { InputError, messageOf, suggest } from '../../protocol/errors.js';
import type { Reading } from '../options.js';
import { quote } from '../problem.js';

export interface Sheet {
  name: string;
  text: string;
}

const MOST_BYTES = 256 << 20;
const DAY_IN_MS = 86400e3;
/** A time of day or a duration is a date in the first days of the workbook's calendar, which begins in 1899 or 1904. */
const EPOCHS = [Date.UTC(1904, 0, 1), Date.UTC(1899, 11, 30)];

export function isZip(head: Uint8Array): boolean {
  return Buffer.from(head.subarray(0, 4)).toString('hex') === '504b0304';
}

export async function readWorkbook(path: string): Promise<Sheet[]> {
  const { default: readSheets } = await import('read-excel-file/node');
  const bytes = await readFile(path);
  try {
    const sheets = await readSheets(await withErrorsAsText(bytes), { parseNumber: numberText, trim: false });
    return sheets.map(({ sheet, data }) => ({ name: sheet, text: data.map(lineOf).join('') }));
  } catch (error) {
    throw new InputError(`this is no .xlsx workbook that can be read (${messageOf(error)})`, {
      hint: 'Save the table as .xlsx or as CSV.',
    });
  }
}

export function chooseSheet(sheets: readonly Sheet[], { table, warn }: Reading): Sheet {
  if (table === undefined) {
    const [first = sheets[0], ...others] = sheets.filter(({ text }) => /[^,\n]/.test(text));
    if (others.length > 0) warn(`took the first of its sheets, ${quote(first.name)}; set the option table to choose`);
    return first;
  }
  const names = sheets.map(({ name }) => name);
  const sheet = sheets[names.indexOf(`${table}`)] ?? (typeof table === 'number' && sheets[table - 1]);
  if (!sheet) throw new InputError(`there is no sheet ${quote(`${table}`)}`, { hint: suggest(`${table}`, names) });
  return sheet;
}

/** The library gives an empty cell for #DIV/0! and for a formula that was never calculated, which would pass as a gap. */
async function withErrorsAsText(archive: Uint8Array): Promise<Buffer> {
  const { unzipSync, zipSync } = await import('fflate');
  let size = 0;
  const files = unzipSync(archive, {
    filter({ name, originalSize }) {
      if (!/\.(?:xml|rels)$/.test(name)) return false;
      if ((size += originalSize) > MOST_BYTES) throw new Error(`it unpacks to more than ${MOST_BYTES >> 20} MiB`);
      return true;
    },
  });
  for (const name of Object.keys(files).filter((name) => name.includes('worksheets/'))) {
    const xml = Buffer.from(files[name])
      .toString()
      .replace(/(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])/g, '$1str')
      .replace(
        /<c(\s[^<>]*)><f(?:\s[^<>]*)?(?:\/>|>[^<]*<\/f>)(?:<v\s*\/>|<v><\/v>)?<\/c>/g,
        (cell, attributes: string) =>
          /\bt="str"/.test(attributes)
            ? cell
            : `<c${attributes.replace(/\st="\w+"/, '')} t="str"><v>#UNCALCULATED!</v></c>`,
      );
    files[name] = Buffer.from(xml);
  }
  return Buffer.from(zipSync(files, { level: 0 }));
}

/** With a further digit, no one could take the point in 1.234 for a mark of thousands. */
function numberText(stored: string): string {
  return /^-?\d+$/.test(stored) ? stored : `${Number(stored)}`.replace(/\.\d{3}$/, '$&0');
}

function lineOf(cells: readonly unknown[]): string {
  const quoted = (text: string): string => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const textOf = (cell: unknown): string => (cell instanceof Date ? stampOf(cell) : `${cell ?? ''}`);
  return `${cells.map((cell) => quoted(textOf(cell).replace(/\r\n?/g, '\n'))).join(',')}\n`;
}

function stampOf(date: Date): string {
  // A date is stored as a binary fraction of days, which the library rounds down to a millisecond.
  const time = date.getTime() + Number((date.getTime() + 1) % 10 === 0);
  const epoch = EPOCHS.find((start) => time >= start - 2 * DAY_IN_MS && time < start + 1000 * DAY_IN_MS);
  const text = new Date(time).toISOString().replace(/(?:\.000)?Z$/, '');
  if (epoch === undefined) return text.replace('T00:00:00', (midnight) => (text.endsWith(midnight) ? '' : midnight));
  return `${Math.floor((time - epoch) / 3600e3)}${text.slice(13)}`;
}

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../protocol/errors.js';

export interface DecodeOptions {
  /** For files with no byte-order mark. */
  encoding?: string;
  /** Told once if bytes were taken to be Windows-1252. */
  warn?(message: string): void;
  /** What to do about a code page that cannot be told. */
  hint?: string;
  /** Only the ASCII in it matters, so any code page will do. */
  isLenient?: boolean;
}

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const OTHER_FORMATS: [hex: string, what: string][] = [
  ['504b0304', 'a ZIP archive or a spreadsheet workbook'],
  ['d0cf11e0', 'a spreadsheet workbook or another Office document'],
  ['1f8b08', 'a gzip archive'],
];

/** What Western text holds between two ASCII characters. Other scripts, read as Windows-1252, do not look so. */
const WESTERN_RUN = /^(?!.*[À-ÿ]{4})[À-ÿŒœŠšŽž\u00a0¡£§©ª«®°±²³´µ·º»¼½¾¿€‘’“”„–—…•‰™]{1,5}$/;

/** The text of a file as editors and spreadsheets save it, with \n for every line end. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): string {
  return [...decodeChunks([bytes], options)].join('');
}

/** The same for a file that is read piece by piece. The first chunk tells the encoding. */
export function* decodeChunks(chunks: Iterable<Uint8Array>, options: DecodeOptions = {}): Generator<string> {
  let decoder: Decoder | undefined;
  let isAtStart = true;
  let endedWithReturn = false;
  const tidy = (text: string): string => {
    if (text === '') return text;
    const skipsFirst = (isAtStart && text[0] === '\ufeff') || (endedWithReturn && text[0] === '\n');
    isAtStart = false;
    endedWithReturn = text.endsWith('\r');
    return text.slice(skipsFirst ? 1 : 0).replace(/\r\n?/g, '\n');
  };
  for (const chunk of chunks) {
    const buffer = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    decoder ??= chooseDecoder(buffer, options);
    yield tidy(decoder.write(buffer));
  }
  yield tidy(decoder?.end() ?? '');
}

export function isEncoding(name: string): boolean {
  return iconv.encodingExists(name);
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

function chooseDecoder(head: Buffer, options: DecodeOptions): Decoder {
  const start = head.toString('hex', 0, 4);
  const format = OTHER_FORMATS.find(([hex]) => start.startsWith(hex));
  if (format) throw new InputError(`this is ${format[1]}, not text`, { hint: 'Save or unpack it as a text file.' });
  const marked = BYTE_ORDER_MARKS.find(([hex]) => start.startsWith(hex))?.[1];
  const encoding = marked ?? (start.startsWith('efbbbf') ? undefined : (options.encoding ?? unmarkedUtf16(head)));
  return encoding ? iconv.getDecoder(encoding as iconv.Encoding, { stripBOM: false }) : new MixedDecoder(options);
}

/** In UTF-16, each ASCII character has a zero byte, and always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= sample.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** UTF-8, Windows-1252, or both in one file, as edits on two systems leave it. */
class MixedDecoder implements Decoder {
  private unfinished: Buffer = Buffer.alloc(0);
  private line = 1;
  private hasWarned = false;

  constructor(private readonly options: DecodeOptions) {}

  write(chunk: Buffer): string {
    const bytes = this.unfinished.length > 0 ? Buffer.concat([this.unfinished, chunk]) : chunk;
    const end = bytes.findLastIndex((byte) => byte < 0x80) + 1;
    this.unfinished = Buffer.from(bytes.subarray(end));
    return this.decode(bytes.subarray(0, end));
  }

  end(): string {
    return this.decode(this.unfinished);
  }

  private decode(bytes: Buffer): string {
    const text = isUtf8(bytes) ? bytes.toString() : this.decodeRuns(bytes.toString('latin1'));
    this.line += countLineEnds(text);
    return text;
  }

  private decodeRuns(raw: string): string {
    return raw.replace(/[\x80-\xff]+/g, (run, offset: number) => {
      const bytes = Buffer.from(run, 'latin1');
      if (isUtf8(bytes)) return bytes.toString();
      const text = iconv.decode(bytes, 'windows-1252');
      if (this.options.isLenient) return text;
      const place = (): string => `line ${this.line + countLineEnds(raw.slice(0, offset))}`;
      if (!WESTERN_RUN.test(text)) {
        throw new InputError(`${place()}: "${text.slice(0, 20)}" is not UTF-8, and its code page cannot be told`, {
          hint: this.options.hint ?? 'Save the file with the encoding UTF-8.',
        });
      }
      if (!this.hasWarned) this.options.warn?.(`${place()}: the encoding is not UTF-8; read "${text}" as Windows-1252`);
      this.hasWarned = true;
      return text;
    });
  }
}

function countLineEnds(text: string): number {
  const lineEnd = text.includes('\n') ? '\n' : '\r';
  let count = 0;
  for (let at = text.indexOf(lineEnd); at >= 0; at = text.indexOf(lineEnd, at + 1)) count++;
  return count;
}

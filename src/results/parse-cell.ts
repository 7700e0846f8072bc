// The inverse of text.ts.
import type { Value } from '../protocol/values.js';

/** Text, which is skipped, or a number that JSON.parse would refuse or round. */
const TOKEN = /"(?:[^"\\]|\\.)*"|NaN|-?Infinity|(?<![\d.])-?\d{16,}(?![\d.e])/g;
const NOT_PLAIN = /null|NaN|Infinity|\d{16}|"\$bytes"/;

export function parseNumber(text: string): number | undefined {
  const number = text === '' ? NaN : Number(text);
  return Number.isNaN(number) && text !== 'NaN' ? undefined : number;
}

/** A bigint only where the digits are not those of a double. */
function exactNumber(text: string): number | bigint | undefined {
  const number = parseNumber(text);
  if (number === undefined || text.length < 16) return number;
  return /^-?\d+$/.test(text) && String(number) !== text ? BigInt(text) : number;
}

/** Throws if the text is damaged. */
function fromJson(text: string): Value {
  if (!NOT_PLAIN.test(text)) return JSON.parse(text);
  const marked = text.replace(TOKEN, (token) => (token[0] === '"' ? token : `{"$number":"${token}"}`));
  return JSON.parse(marked, (_, value) => {
    if (value === null) throw new SyntaxError('null is no value');
    if (typeof value.$number === 'string' && Object.keys(value).length === 1)
      return exactNumber(value.$number) ?? value;
    const isBytes = typeof value.$bytes === 'string' && Object.keys(value).length === 1;
    return isBytes ? new Uint8Array(Buffer.from(value.$bytes, 'base64')) : value;
  });
}

const scalar = (text: string): Value | undefined =>
  text === 'true' || text === 'false' ? text === 'true' : exactNumber(text);

/** The value in a cell of events.csv or table.csv that is not empty. `type` is the port's. */
export function parseCell(cell: string, type?: string): Value {
  if (cell[0] === '"' || cell[0] === '[' || cell[0] === '{') {
    try {
      return fromJson(cell);
    } catch {
      return cell;
    }
  }
  if (type === 'bytes') return new Uint8Array(Buffer.from(cell, 'hex'));
  if (!cell.includes(' ')) return scalar(cell) ?? cell;
  const items = cell.split(' ').map(scalar);
  return items.includes(undefined) ? cell : (items as Value[]);
}

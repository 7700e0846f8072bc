import type { Value } from '../protocol/values.js';
import { parseNumber, plainNumber, type DecimalMark } from './numbers.js';

export const CELL_TYPES = ['number', 'integer', 'boolean', 'string', 'bytes', 'list'] as const;

export type CellType = (typeof CELL_TYPES)[number];

/** Gives undefined for a cell that is not of the type. */
export type CellParser = (cell: string) => Value | undefined;

/** As spreadsheets write them in English, German, French, Spanish, Italian and Dutch. */
const TRUE = /^(?:true|wahr|vrai|verdadero|vero|waar)$/i;
const FALSE = /^(?:false|falsch|faux|falso|onwaar)$/i;

export function cellParser(type: CellType, decimal: DecimalMark, items?: CellType): CellParser {
  switch (type) {
    case 'number':
      return (cell) => parseNumber(cell, decimal);
    case 'integer':
      return (cell) => parseInteger(cell, decimal);
    case 'boolean':
      return (cell) => parseSwitch(cell, decimal);
    case 'string':
      return parseText;
    case 'bytes':
      return (cell) => (/^(?:[\da-f]{2})+$/i.test(cell) ? new Uint8Array(Buffer.from(cell, 'hex')) : undefined);
    case 'list': {
      const parseItem: CellParser = items
        ? cellParser(items, decimal)
        : (item) => parseBoolean(item) ?? parseNumber(item, decimal);
      return (cell) => {
        const list = splitList(cell).map(parseItem);
        return list.includes(undefined) ? undefined : (list as Value[]);
      };
    }
  }
}

export function parseBoolean(cell: string): boolean | undefined {
  return TRUE.test(cell) ? true : FALSE.test(cell) ? false : undefined;
}

/** FMI's "1 2 3", or JSON's "[1, 2, 3]". */
export function splitList(cell: string): string[] {
  const isJson = cell.startsWith('[') && cell.endsWith(']');
  return (isJson ? cell.slice(1, -1).match(/"(?:[^"\\]|\\.)*"|[^\s,]+/g) : cell.match(/\S+/g)) ?? [];
}

function parseInteger(cell: string, decimal: DecimalMark): number | bigint | undefined {
  const text = plainNumber(cell, decimal) ?? 'NaN';
  if (Number.isSafeInteger(Number(text))) return Number(text);
  return /^[+-]?\d+$/.test(text) ? BigInt(text) : undefined;
}

function parseSwitch(cell: string, decimal: DecimalMark): boolean | undefined {
  const number = parseNumber(cell, decimal);
  if (number === 1 || /^(?:yes|on)$/i.test(cell)) return true;
  if (number === 0 || /^(?:no|off)$/i.test(cell)) return false;
  return parseBoolean(cell);
}

/** Our own table.csv holds text as JSON. */
function parseText(cell: string): string {
  try {
    if (cell.startsWith('"')) return JSON.parse(cell) as string;
  } catch {
    // Then the quotes are part of the text.
  }
  return cell.normalize();
}

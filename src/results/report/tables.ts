import type { Value } from '../../protocol/values.js';
import { toJson } from '../text.js';
import type { TableData } from './data.js';

/** Cells in one report, shared evenly among its ports that have tables. */
const BUDGET = 400_000;
const MOST_ROWS = 2000;
const MOST_COLUMNS = 50;
const LONGEST_CELL = 200;

type Fields = Record<string, Value>;
export type Table = Pick<TableData, 'columns' | 'rows' | 'rowCount' | 'columnCount' | 'hasRowNames'>;

export function isRecord(value: Value): value is Fields {
  return typeof value === 'object' && !Array.isArray(value) && !(value instanceof Uint8Array);
}

/** A list of records, or a record of records, as one of `tableCount` tables in a report. */
export function toTable(value: Value, tableCount: number): Table | undefined {
  const hasRowNames = isRecord(value);
  const entries = hasRowNames || Array.isArray(value) ? Object.entries(value) : [];
  const records = entries.filter((entry): entry is [string, Fields] => isRecord(entry[1]));
  if (records.length === 0 || records.length < entries.length) return undefined;

  const names = new Set<string>();
  for (const [, fields] of records) for (const name of Object.keys(fields)) names.add(name);
  const columns = [...names].slice(0, MOST_COLUMNS);
  const mostRows = Math.min(MOST_ROWS, Math.ceil(BUDGET / tableCount / (columns.length + 1)));
  const rows = records.slice(0, mostRows).map(([name, fields]) => {
    const cells = columns.map((column) => (Object.hasOwn(fields, column) ? toCell(fields[column]) : ''));
    return hasRowNames ? [toCell(name), ...cells] : cells;
  });
  return { columns, rows, rowCount: records.length, columnCount: names.size, hasRowNames };
}

function toCell(value: Value): string | number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  const text = typeof value === 'string' ? value : toJson(value);
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

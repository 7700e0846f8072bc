import { join } from 'node:path';
import { openTable } from '../../src/tables/index.js';
import { scratch } from '../support/simgate.js';

export const H = 3600;
export const D = 86400;

/** Rows as [time, ...values] of the named columns or all, and the warnings. */
export function read(content, options = {}, names?) {
  const warnings = [];
  const path = join(scratch({ 'data.csv': content }), 'data.csv');
  const table = openTable(path, { ...options, warn: (message) => warnings.push(message) });
  const columns = names?.map(table.find) ?? table.columns;
  const tracks = columns.map((column) => ({ column, type: table.typeOf(column), interpolate: options.interpolate }));
  const rows = [...table.rows(tracks)].map(({ time, values }) => [time, ...values]);
  return { table, rows, times: rows.map(([time]) => time), warnings };
}

/** A table with these time columns and one of values. */
export const timed = (header, ...rows) => `${header},x\n${rows.map((row, i) => `${row},${i}\n`).join('')}`;

import { asyncBufferFromFile, parquetMetadataAsync, parquetRead } from 'hyparquet';
import type { Value } from '../../protocol/values.js';
import { toJson } from '../text.js';

/** The rows of a table.parquet, a row group at a time: the time, and each recorded name's value as JSON or empty. */
export async function* readParquet(path: string): AsyncGenerator<string[][]> {
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file);
  const own = metadata.key_value_metadata?.find(({ key }) => key === 'simgate')?.value;
  if (own === undefined) throw new Error('simgate did not write it');
  const { columns } = JSON.parse(own) as { columns: { json?: boolean }[] };
  const cellOf = (value: unknown, i: number): string =>
    (value ?? null) === null ? '' : columns[i - 1]?.json ? (value as string) : toJson(withoutNulls(value));
  let rowStart = 0;
  for (const { num_rows } of metadata.row_groups) {
    const rowEnd = rowStart + Number(num_rows);
    let rows: unknown[][] = [];
    await parquetRead({ file, metadata, rowStart, rowEnd, utf8: false, onComplete: (all) => (rows = all) });
    yield rows.map((row) => row.slice(0, columns.length + 1).map(cellOf));
    rowStart = rowEnd;
  }
}

/** A field that a record lacks is stored as null. */
function withoutNulls(value: unknown): Value {
  if (typeof value !== 'object' || value instanceof Uint8Array) return value as Value;
  if (Array.isArray(value)) return value.map(withoutNulls);
  const fields = Object.entries(value!).filter(([, field]) => (field ?? null) !== null);
  return Object.fromEntries(fields.map(([name, field]) => [name, withoutNulls(field)]));
}

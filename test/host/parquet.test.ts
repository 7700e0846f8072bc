import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'simgate';
import { describe, expect, test } from 'vitest';
import { readParquet } from '../../src/results/parquet/read.js';
import { scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python } from '../support/tools.js';

/** At each whole second, it sends the values of that row. */
const playing = (outputs, rowAt, more = {}) => ({
  stop: 2,
  models: {
    m: {
      plugin: class {
        next = 0;
        init = () => ({ inputs: [], outputs });
        getNextInternalEventTime = () => this.next;
        processInternalEvent = (time) => void ([this.row, this.next] = [rowAt(time), time + 1]);
        getOutputEvent = (port) => this.row[port];
      },
    },
  },
  ...more,
});

/** By port: what it sends, its type in DuckDB, and what Python reads. */
const COLUMNS = {
  x: [[0.1 + 0.2, NaN, -Infinity], 'DOUBLE', "[0.30000000000000004, float('nan'), float('-inf')]"],
  late: [[undefined, 1, undefined], 'DOUBLE', '[None, 1.0, 1.0]'],
  count: [[1, 2, -3], 'BIGINT', '[1, 2, -3]', 'integer'],
  big: [[1n, 2n ** 63n - 1n, -(2n ** 62n) - 1n], 'BIGINT', '[1, 2**63 - 1, -2**62 - 1]'],
  on: [[true, false, true], 'BOOLEAN', '[True, False, True]'],
  text: [['007', '', 'a,"é"\r\nNaN'], 'VARCHAR', String.raw`['007', '', 'a,"é"\r\nNaN']`],
  raw: [[Uint8Array.of(0x12), Uint8Array.of(), Uint8Array.of(255)], 'BLOB', String.raw`[b'\x12', b'', b'\xff']`],
  list: [[[5], [], [1.5, Infinity]], 'DOUBLE[]', "[[5.0], [], [1.5, float('inf')]]"],
  record: [
    [{ p: 1, tags: ['a'] }, { p: 2.5 }, { tags: [] }],
    'STRUCT(p DOUBLE, tags VARCHAR[])',
    "[{'p': 1.0, 'tags': ['a']}, {'p': 2.5, 'tags': None}, {'p': None, 'tags': []}]",
  ],
  mixed: [[1, 'one', { a: 1 }], 'VARCHAR', `['1', '"one"', '{"a":1}']`],
  empty: [[{}, {}, {}], 'VARCHAR', "['{}', '{}', '{}']"],
  silent: [[], 'DOUBLE', '[None, None, None]'],
};
const entries = Object.entries(COLUMNS);
const everyKind = playing(
  entries.map(([name, column]) => ({ name, type: column[3] })),
  (time) => Object.fromEntries(entries.map(([name, [values]]) => [name, values[time]])),
  { start: '2025-03-30 01:59:59', timeZone: 'Europe/Paris' },
);

describe.skipIf(lacks(hasPythonPackage('duckdb'), 'DuckDB'))('other tools', () => {
  test('DuckDB and pandas read each kind of value with its type, and a long run in several row groups', async () => {
    const cwd = scratch();
    await run(everyKind, { out: join(cwd, 'kinds'), format: 'parquet' });
    const long = playing(['x', 'pad'], (time) => ({ x: time / 2, pad: 'p'.repeat(1000) }), { stop: 20_000 });
    await run(long, { out: join(cwd, 'long'), format: 'parquet' });
    const script = `
import duckdb, pandas, pyarrow.parquet
table = pyarrow.parquet.read_table('kinds/table.parquet')
for name, kind, values in [${entries.map(([name, [, type, read]]) => `('m.${name}', '${type}', ${read})`)}]:
    column = duckdb.sql(f'select "{name}" from read_parquet($$kinds/table.parquet$$)')
    for found in [cell for cell, in column.fetchall()], table[name].to_pylist():
        assert repr((str(column.types[0]), found)) == repr((kind, values)), (name, column.types, found)
frame = pandas.read_parquet('kinds/table.parquet')
print(*frame.dtypes[['time', 'm.x', 'm.count', 'm.on']], *frame.date.dt.tz_convert('Europe/Paris').dt.time)
print(pyarrow.parquet.read_metadata('long/table.parquet').num_row_groups > 1, pandas.read_parquet('long/table.parquet')['m.x'].sum())
print(duckdb.sql('select count(*), max(time) from read_parquet($$long/table.parquet$$) where "m.x" > 9000').fetchall()[0])`;
    expect(execFileSync(python, ['-c', script], { cwd, encoding: 'utf8' }).split('\n')).toEqual([
      'float64 float64 int64 bool 01:59:59 03:00:00 03:00:01',
      `True ${(20_000 * 20_001) / 4}.0`,
      '(2000, 20000.0)',
      '',
    ]);
  });
});

test('the report reads it, and a later run replaces it', async () => {
  const out = scratch();
  await run(everyKind, { out, format: 'parquet', report: true });
  expect(readdirSync(out).sort()).toEqual(['report.html', 'run.json', 'table.parquet']);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('"name":"m.record.p"');
  const { value: rows } = await readParquet(join(out, 'table.parquet')).next();
  expect(rows[1].join(' ')).toBe('1 NaN 1 2 9223372036854775807 false "" {"$bytes":""} [] {"p":2.5} "one" {} ');
  await run(
    playing(['x'], () => ({})),
    { out, format: 'parquet', report: true },
  );
  await run(everyKind, { out });
  expect(readdirSync(out).sort()).toEqual(['events.csv', 'run.json']);
});

test("a failed run keeps its rows, and the user's own file is safe", async () => {
  const failing = playing(['x'], (time) => (time < 2 ? { x: time } : JSON.parse('{')));
  const out = scratch();
  await expect(run(failing, { out, format: 'parquet' })).rejects.toThrow('at 2 s');
  expect((await readParquet(join(out, 'table.parquet')).next()).value.join(' ')).toBe('0,0 1,1');
  expect(JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'))).toMatchObject({
    status: 'failed',
    format: 'parquet',
  });
  for (const name of ['table.parquet', 'table.csv'])
    await expect(run(failing, { out: scratch({ [name]: '' }), format: 'parquet' })).rejects.toThrow(
      'not from a simgate run',
    );
  await expect(run(failing, { format: 'parquet' })).rejects.toThrow('needs --out');
});

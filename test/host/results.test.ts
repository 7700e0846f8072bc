import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { run } from 'simgate';
import { expect, test } from 'vitest';
import { schedule, sources } from '../support/models.js';
import { readResults } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';

async function resultsOf(scenario, options = {}) {
  const out = scratch();
  await run(scenario, { out, ...options });
  return readResults(out);
}

test('events.csv holds JSON, so that text stays text in a spreadsheet', async () => {
  const values = ['=1+1', 'a,"b"\n', true, 2n ** 62n, NaN, [1, { a: 2 }], new Uint8Array([1, 2])];
  const { csv } = await resultsOf({
    stop: 9,
    models: { '=m': schedule(...values.map((value, i) => [i / 4, value, '@p'])) },
  });
  expect(csv.split('\n')).toEqual([
    'time,microstep,model,port,value',
    `0,0,'=m,'@p,"""=1+1"""`,
    `0.25,0,'=m,'@p,"""a,\\""b\\""\\n"""`,
    `0.5,0,'=m,'@p,true`,
    `0.75,0,'=m,'@p,4611686018427387904`,
    `1,0,'=m,'@p,NaN`,
    `1.25,0,'=m,'@p,"[1,{""a"":2}]"`,
    `1.5,0,'=m,'@p,"{""$bytes"":""AQI=""}"`,
    '',
  ]);
});

test('table.csv holds the last value, with columns in the order of `record`', async () => {
  const models = { m: schedule([0, 1, 'a'], [1, [1, 2], 'b'], [2, 5, 'a'], [2, 6, 'a'], [3, '-x', 'b']) };
  const { csv } = await resultsOf({ stop: 9, models, record: ['m.b', 'm.a'] }, { format: 'table' });
  expect(csv).toBe('time,m.b,m.a\n0,,1\n1,1 2,1\n2,1 2,6\n3,"""-x""",6\n');
});

test('table.csv counts the values that came at once and have no cell', async () => {
  const scenario = { stop: 9, models: { m: schedule([1, 'a'], [1, 'b'], [1, 'c'], [1, 0, 'other'], [2, 'd']) } };
  const { summary } = await resultsOf(scenario, { format: 'table', onWarning: () => {} });
  expect(summary.warnings).toEqual([{ message: expect.stringMatching(/leaves out 2 of the values of "m.out", /) }]);
});

test('table.csv has bare text only where a spreadsheet would leave it alone', async () => {
  const values = ['Set me!', '007', 'true', 'Mar 1', '=A1', new Uint8Array([102, 111])];
  const { rows } = await resultsOf(
    { stop: 9, models: { m: schedule(...values.map((value, i) => [i, value])) } },
    { format: 'table' },
  );
  expect(rows).toEqual(['0,Set me!', '1,"""007"""', '2,"""true"""', '3,"""Mar 1"""', '4,"""=A1"""', '5,666f']);
});

test('every time and number reads back exactly, in its shortest form', async () => {
  const ticks = fc.sample(fc.integer({ min: -1e6, max: 2 ** 49 }), { seed: 1, numRuns: 6000 }).sort((a, b) => a - b);
  const doubles = fc.oneof(
    fc.double(),
    fc.noBias(fc.integer()).map((n) => n / 7e5),
    fc.integer().map((n) => n / 1000),
  );
  const values = fc.sample(doubles, { seed: 2, numRuns: 6000 });
  const { rows } = await resultsOf({
    start: -1,
    stop: '10d',
    models: { m: schedule(...ticks.map((tick, i) => [tick / 1e9, values[i]])) },
  });
  expect(rows.map((row) => Number(row.split(',')[0]))).toEqual(ticks.map((tick) => tick / 1e9));
  expect(rows.map((row) => row.split(',')[4])).toEqual(values.map(String));
});

test('run.json tells the status, time, counts, versions and seed', async () => {
  const { summary } = await resultsOf({ stop: 2, seed: 7, models: { m: schedule([1, 1], [3, 1]) } });
  expect(summary).toMatchObject({
    formatVersion: 1,
    status: 'done',
    timeReached: 2,
    seed: 7,
    counts: { internalEvents: 1, recordedEvents: 1 },
    versions: { protocol: 1, node: process.versions.node },
  });
});

test('a rerun replaces its own results, and bad input replaces nothing', async () => {
  const out = scratch({ 'notes.txt': 'mine' });
  const models = { m: schedule([0, 1]) };
  await run({ stop: 1, models }, { out });
  await run({ stop: 1, models }, { out, format: 'table' });
  await expect(run({ stop: 1, models, record: ['m.nothing'] }, { out })).rejects.toThrow('no output');
  expect(readResults(out)).toMatchObject({ summary: { status: 'done' }, rows: ['0,1'] });
  expect([existsSync(join(out, 'events.csv')), existsSync(join(out, 'notes.txt'))]).toEqual([false, true]);
});

test('a user’s own events.csv is not overwritten', async () => {
  const out = scratch({ 'events.csv': 'mine' });
  await expect(run({ stop: 1, models: { m: schedule() } }, { out })).rejects.toThrow('not from a simgate run');
  expect(readFileSync(join(out, 'events.csv'), 'utf8')).toBe('mine');
});

test('without --out the rows go to standard output, and what models print does not', async () => {
  const cwd = scratch({
    'noisy.ts': `console.log('hello');\n${sources['ticker.ts']}`,
    's.yaml': 'stop: 9\nmodels:\n  t: { plugin: ts, module: noisy.ts }\n',
  });
  const { status, stdout, stderr } = await cli(['run', 's.yaml', '--stop', '20ms', '--set', 't.period=0.01'], { cwd });
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: 'time,microstep,model,port,value\n0,0,t,out,1\n0.01,0,t,out,2\n0.02,0,t,out,3\n',
  });
  expect(stderr).toContain('hello');
});

test('a reader that has had enough ends the run quietly', async () => {
  const cwd = scratch({ ...sources, 's.yaml': 'stop: 1e9\nmodels:\n  t: { plugin: ts, module: ticker.ts }\n' });
  const running = cli(['run', 's.yaml'], { cwd });
  running.child.stdout.once('data', () => running.child.stdout.destroy());
  expect(await running).toMatchObject({ status: 0, stderr: '' });
});

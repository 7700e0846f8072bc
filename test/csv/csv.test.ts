import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';

function play(content, entry = {}, scenario = {}) {
  const models = { data: { plugin: 'csv', file: 'data.csv', ...entry }, ...scenario.models };
  return simulate({ stop: 10, ...scenario, models }, { directory: scratch({ 'data.csv': content }), onWarning() {} });
}

/** A model with one input, and the [time, value] pairs that reach it. */
function receiver(port) {
  const received = [];
  class Receiver {
    init = () => ({ inputs: [{ name: 'in', ...port }], outputs: [] });
    getNextInternalEventTime = () => Infinity;
    processInternalEvent() {}
    getOutputEvent() {}
    processExternalEvent = (value, time) => void received.push([time, value]);
  }
  return { received, wire: (from) => ({ models: { sink: { plugin: Receiver } }, links: [{ from, to: 'sink.in' }] }) };
}

test('each cell is an event, also at a repeated time', async () => {
  const { of } = await play('time,order,open\n1,7,true\n1,8,\n2.5,8,false\n11,9,true\n');
  expect(of('data.order').flat()).toEqual([1, 7, 1, 8, 2.5, 8]);
  expect(of('data.open').flat()).toEqual([1, true, 2.5, false]);
});

test('a run that starts within the table begins with the values in force', async () => {
  const { of } = await play(
    'time,a,b\n0,1,0\n2,2,4\n6,3,12\n',
    { columns: { b: { interpolate: true } } },
    { start: 3 },
  );
  expect(of('data.a').flat()).toEqual([3, 2, 6, 3]);
  expect(of('data.b').flat()).toEqual([3, 6, 6, 12]);
});

test('a signal port gets value and slope, in its own unit', async () => {
  const { received, wire } = receiver({ type: 'signal', unit: 'K' });
  await play('Time [min];T [°C]\n0;20\n1;50\n1;0\n', { interpolate: true }, { stop: 100, ...wire('data.T') });
  expect(received).toEqual([
    [0, [293.15, 0.5]],
    [60, [273.15, 0]],
  ]);
});

test('a step samples the line for receivers of plain numbers', async () => {
  const { received, wire } = receiver({ type: 'number' });
  await play('time,x\n0,0\n2.5,5\n4,8\n', { interpolate: true, step: 1 }, wire('data.x'));
  expect(received).toEqual([0, 1, 2, 2.5, 3, 4].map((time) => [time, 2 * time]));
});

test('columns are renamed, typed and given units', async () => {
  const columns = { heat: { column: 'HEAT DEMAND', unit: 'kW' }, on: { type: 'boolean' } };
  const { of, summary } = await play('time,Heat demand,on\n1,2.5,1\n', { columns, timeUnit: '1h' }, { stop: '2h' });
  expect([of('data.heat'), of('data.on')]).toEqual([[[3600, 2.5]], [[3600, true]]]);
  expect(summary.recorded.map(({ port, unit }) => [port, unit])).toEqual([
    ['heat', 'kW'],
    ['on', undefined],
  ]);
});

test("a heading's time unit holds whatever the model's timeUnit", async () => {
  const { of } = await play('time [min],x\n30,1\n', { timeUnit: '1h' }, { stop: '2h' });
  expect(of('data.x')).toEqual([[1800, 1]]);
});

test('a fault matters only in a column that is used', async () => {
  const content = 'time,a,b\n0,1,2\n1,2,#REF!\n';
  expect((await play(content, {}, { record: ['data.A'] })).of('data.A').flat()).toEqual([0, 1, 1, 2]);
  await expect(play(content)).rejects.toThrow('data.csv:3: "#REF!" in column "b"');
});

test('a misspelt column is answered with the right name', async () => {
  const misspelt = expect.objectContaining({ hint: expect.stringContaining('"power"') });
  await expect(play('time,power\n0,1\n', { columns: { powr: {} } })).rejects.toEqual(misspelt);
  await expect(play('time,power\n0,1\n', {}, { record: ['data.powr'] })).rejects.toEqual(misspelt);
});

test('a table that the run never reaches is pointed out', async () => {
  const { summary } = await play('time,x\n1700000000,1\n');
  expect(summary.warnings[0].message).toContain('timeOrigin');
});

test('a table.csv plays back to the same table.csv, also in a process of its own', async () => {
  const table =
    'time,m.n,m.on,m.u,m.text,m.id\n0,1.5,,1 2,"""a,\\n\\""b""",9223372036854775807\n0.1,-Infinity,true,3 4,"""12""",1\n';
  const scenario = 'stop: 1\nmodels:\n  m: { plugin: csv, file: in.csv, isolate: true }\n';
  const cwd = scratch({ 'in.csv': table, 'scenario.yaml': scenario });
  expect((await cli(['run', 'scenario.yaml', '--out', 'out', '--format', 'table'], { cwd })).status).toBe(0);
  expect(readFileSync(join(cwd, 'out/table.csv'), 'utf8').replaceAll('m.m.', 'm.')).toBe(table);
});

test('keys that would mislead are pointed out', async () => {
  const warningsOf = async (entry) => (await play('time,P [kW]\n0,1\n', entry)).summary.warnings.map((w) => w.message);
  expect(await warningsOf({ step: 1 })).toEqual([expect.stringContaining('step has no effect')]);
  expect(await warningsOf({ columns: { P: { unit: 'W' } } })).toEqual([expect.stringContaining('leave as W')]);
  expect(await warningsOf({ columns: { P: { unit: 'kJ/s' } } })).toEqual([]);
});

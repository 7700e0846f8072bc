import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lacksNats, startHost, startNats } from '../distribution/nats-server.js';
import { integrator } from '../fmu-wrapper/models.js';
import { cli, scratch, simulate } from '../support/simgate.js';

const H = 3600;
const files = {
  'load.csv': 'time,P\n2024-03-31 06:00,1\n2024-03-31 12:00,2\n',
  'sun.csv': 'time,P\n2024-03-31 00:00,0\n2024-03-31 12:00,9\n',
  'utc.csv': 'time,P\n2024-03-31T10:00Z,5\n',
  'typical.csv': 'Month,Day,Hour,P\n1,1,0,3\n3,31,12,4\n',
  'serial.csv': 'time,P\n45382,6\n',
};
const tables = (...names) => Object.fromEntries(names.map((name) => [name, { plugin: 'csv', file: `${name}.csv` }]));
const play = (scenario, options = {}) =>
  simulate({ stop: '1d', ...scenario }, { directory: scratch(files), onWarning() {}, ...options });

describe('with no date in start', () => {
  test.each([{}, { workers: 2 }, { isolate: true }])('the earliest table is time 0 of all: %j', async (placement) => {
    const { of, summary } = await play({ models: tables('load', 'sun', 'typical') }, placement);
    expect([of('load.P').flat(), of('sun.P').flat()]).toEqual([
      [6 * H, 1, 12 * H, 2],
      [0, 0, 12 * H, 9],
    ]);
    expect(of('typical.P').flat()).toEqual([0, 3, 12 * H, 4]);
    expect([summary.calendar, summary.warnings]).toEqual([{ start: '2024-03-31T00:00:00' }, []]);
  });

  test('a table with a timeOrigin keeps out of that', async () => {
    const models = tables('load', 'sun');
    const { of } = await play({ models: { ...models, sun: { ...models.sun, timeOrigin: 'first' } } });
    expect([of('load.P')[0], of('sun.P')[0]].flat()).toEqual([0, 1, 0, 0]);
  });

  test('local times beside UTC need a zone', async () => {
    const models = tables('sun', 'utc');
    expect((await play({ models })).summary.warnings).toMatchObject([{ message: expect.stringContaining('timeZone') }]);
    const { of, summary } = await play({ models, timeZone: 'Europe/Paris' });
    expect([of('sun.P')[1], of('utc.P')[0], summary.warnings].flat()).toEqual([11 * H, 9, 11 * H, 5]);
  });

  test('serial dates count among them', async () => {
    const models = tables('load', 'serial');
    const { of } = await play({ models: { ...models, serial: { ...models.serial, timeUnit: '1d' } } });
    expect([of('serial.P')[0], of('load.P')[0]].flat()).toEqual([0, 6, 6 * H, 1]);
  });

  test("an FMU's input table is one of them", async () => {
    const directory = scratch({ ...files, 'in.csv': 'time,u\n2024-03-30 23:00,0\n2024-03-31 03:00,3\n' });
    const models = { ...tables('sun'), m: { plugin: 'fmu', file: integrator(), input: 'in.csv', step: '1h' } };
    const { of } = await play(
      { stop: '3h', timeZone: 'Europe/Paris', models, record: ['sun.P', 'm.y'] },
      { directory },
    );
    expect(of('sun.P')).toEqual([[H, 0]]);
    // y = u + 1, and the clocks skip an hour between the two rows.
    expect(of('m.y').at(-1)).toEqual([3 * H, expect.closeTo(4, 6)]);
  });

  test.skipIf(lacksNats)('machines that find different dates refuse to run', async () => {
    const { url } = await startNats();
    const { load, sun } = tables('load', 'sun');
    const scenario = JSON.stringify({
      stop: '1d',
      models: { load: { ...load, host: 'load' }, sun: { ...sun, host: 'sun' } },
    });
    const hosts = ['load', 'sun'].map((host) =>
      startHost(url, host, { 's.json': scenario, [`${host}.csv`]: files[`${host}.csv`] }),
    );
    for (const { status, stderr } of await Promise.all(hosts)) {
      expect([status === 0, stderr]).toEqual([false, expect.stringContaining('the date of time 0')]);
    }
  });

  test('a scenario with no dates has no calendar', async () => {
    expect((await play({ models: tables('serial') })).summary.calendar).toBeUndefined();
  });
});

describe('a date in start', () => {
  const scenario = { start: '2024-03-31 00:00', timeZone: 'Europe/Paris', models: tables('load') };

  test('is time 0, and the day that summer time begins has 23 hours', async () => {
    const { of, summary } = await play({ ...scenario, stop: '2024-04-01' });
    expect(of('load.P').flat()).toEqual([5 * H, 1, 11 * H, 2]);
    const calendar = { start: '2024-03-31T00:00:00+01:00', timeZone: 'Europe/Paris' };
    expect(summary).toMatchObject({ start: 0, stop: 23 * H, calendar, warnings: [] });
  });

  test('is inherited, and flags replace it', async () => {
    const cwd = scratch({
      ...files,
      'base.yaml': 'start: 2024-03-31\ntimeZone: Europe/Paris\nmodels:\n  load: { plugin: csv, file: load.csv }\n',
      'day.yaml': 'extends: base.yaml\nstop: 2024-03-31 18:00\n',
    });
    const spanWith = async (...flags) => {
      expect((await cli(['run', 'day.yaml', '--out', 'out', ...flags], { cwd })).status).toBe(0);
      const { start, stop, calendar } = JSON.parse(readFileSync(join(cwd, 'out/run.json'), 'utf8'));
      return [calendar.start, start / H, stop / H];
    };
    expect(await spanWith('--start', '6h')).toEqual(['2024-03-31T00:00:00+01:00', 6, 17]);
    expect(await spanWith('--start', '2024-03-31 09:00', '--stop', '2h')).toEqual(['2024-03-31T09:00:00+02:00', 0, 2]);
    expect(await spanWith('--time-zone', 'UTC-5')).toEqual(['2024-03-31T00:00:00-05:00', 0, 18]);
  });

  test.each([
    [{ start: '2024-03-31 02:30' }, 'skip'],
    [{ start: '2024-10-27 02:30' }, 'twice'],
    [{ start: '2023-02-29' }, 'or a date such as'],
    [{ start: '31.03.2024' }, 'or a date such as'],
    [{ stop: '2024-03-30' }, 'before the start'],
    [{ start: 0, stop: '2024-04-01' }, 'stop is a date, but start is not'],
    [{ timeZone: undefined, stop: '2024-04-01T00:00Z' }, 'start has none'],
    [{ timeZone: 'Europe/Pariss' }, 'expected a region'],
    [{ timeZone: 'CST' }, 'expected a region'],
  ])('%j is refused', (keys, message) => expect(play({ ...scenario, ...keys })).rejects.toThrow(message));
});

test('a dated series that leaves a part of the run without data is told', async () => {
  const rows = Array.from({ length: 24 }, (_, hour) => `2024-01-02 ${hour}:00,1\n`).join('');
  const directory = scratch({ 'day.csv': `time,P\n${rows}` });
  const warningsOf = async (keys) => (await play({ models: tables('day'), ...keys }, { directory })).summary.warnings;
  expect(await warningsOf({ stop: '1d' })).toEqual([]);
  expect(await warningsOf({ stop: '2d' })).toMatchObject([{ message: expect.stringContaining('last row is held') }]);
  expect(await warningsOf({ start: '2024-01-01', stop: '2d' })).toMatchObject([
    { message: expect.stringContaining('silent') },
  ]);
});

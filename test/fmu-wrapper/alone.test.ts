import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defaultExperiment } from '../../plugins/fmu/index.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { driven, integrator, lastValue, redescribed, times } from './models.js';

const withTable = (csv, entry, record) =>
  simulate(driven({ input: join(scratch({ 'in.csv': csv }), 'in.csv'), ...entry }, [], record), { onWarning() {} });

test('an FMU alone runs its default experiment, with values as a command line gives them', async () => {
  const flags = ['--set', 'label=42', '--set', 'on=1', '--set', 'rate=2', '--record', 'echo', '--record', 'off'];
  const { stdout, status } = await cli(['run', integrator(), ...flags]);
  const rows = stdout.trim().split('\n');
  expect(status).toBe(0);
  expect(rows).toHaveLength(1 + 9);
  expect(rows.at(-1)).toMatch(/^2,.*42/);
});

test('an FMU without outputs suggests recording its states', async () => {
  const file = redescribed(integrator(), (xml) => xml.replaceAll('causality="output"', 'causality="local"'));
  expect(await defaultExperiment(file)).toMatchObject({ stop: 2, record: ['x'] });
  expect((await defaultExperiment(integrator())).record).toBeUndefined();
});

test('a solver implies model exchange, and is refused with co-simulation', async () => {
  const { of } = await simulate(driven({ solver: 'qss2', parameters: { rate: 1 } }, [], ['steps', 'x']));
  expect(of('m.steps')).toEqual([[0, 0]]);
  expect(lastValue(of('m.x'))).toBeCloseTo(1, 9);
  await expect(simulate(driven({ solver: 'qss2', interface: 'cs' }, [], ['x']))).rejects.toThrow(/means nothing/);
});

describe('an input table', () => {
  const table = 'time,u,gain,on\n0,0,1,0\n0.6,1.2,1,0\n0.6,3,1,0\n0.9,3,2,1\n';

  test.each(['cs', 'me'])('is interpolated, held, and jumps at a repeated time (%s)', async (kind) => {
    const { of } = await withTable(table, { interface: kind }, ['y', 'off']);
    const expected = [
      [0, 1],
      [0.25, 1.5],
      [0.5, 2],
      [0.6, 4],
      [0.75, 4],
      [0.9, 8],
      [1, 8],
    ];
    expect(of('m.y')).toEqual(expected.map(([time, y]) => [time, expect.closeTo(y, 12)]));
    expect(of('m.off')).toEqual([
      [0, true],
      [0.9, false],
    ]);
  });

  test('is a line for a solver, and a value at the start of each step for co-simulation', async () => {
    const x = async (kind) => lastValue((await withTable(table, { interface: kind }, ['x'])).of('m.x'));
    expect(await x('me')).toBeCloseTo(0.36 + 1.2, 10);
    expect(await x('cs')).toBeCloseTo(0.5 * 0.25 + 1 * 0.1 + 1.2, 10);
  });

  test('gives initial values, also from a first row that comes later, and converts units', async () => {
    const { of } = await withTable('time,u [km/h]\n0.3,36\n', {}, ['initialU', 'x']);
    expect(of('m.initialU')).toEqual([[0, expect.closeTo(10, 12)]]);
    expect(times(of('m.x'))).toEqual([0, 0.25, 0.5, 0.75, 1]);
  });

  test('cannot share an input with a link', async () => {
    const input = join(scratch({ 'in.csv': table }), 'in.csv');
    await expect(simulate(driven({ input }, [[0, 'u', 1]], ['x']))).rejects.toThrow(/both a link and the input table/);
  });

  test('names columns that match no input', async () => {
    const { summary } = await withTable('time,u,gian\n0,1,2\n', {}, ['x']);
    expect(summary.warnings[0].message).toMatch(/"gian".*Did you mean "gain"/);
    await expect(withTable('time,gian\n0,2\n', {}, ['x'])).rejects.toThrow(/"gian" of the input table names no input/);
  });
});

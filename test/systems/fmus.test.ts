import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { block, FULL, oscillator, PLAIN, scenarioOf, source } from '../coupling/cases.js';
import { lacksNats, startHost, startNats } from '../distribution/nats-server.js';
import { buildFmus } from '../support/fmus.js';
import { patiently, processesUsing, readResults } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';

const comparable = ({ events, summary: { models, links, warnings } }) => ({ events, models, links, warnings });

describe('isolated FMUs in a system', () => {
  it.each([
    ['co-simulation', () => oscillator.scenario(PLAIN, { step: 0.05 }, 2)],
    ['rollbacks', () => ({ ...oscillator.scenario(FULL, { step: 0.5 }, 2), coupling: { tolerance: 1e-5 } })],
    ['model exchange', () => oscillator.scenario(FULL, { step: 0.5, interface: 'me' }, 2)],
  ])('give the same results with %s', async (_, scenario) => {
    const isolated = await simulate(scenario(), { isolate: true });
    expect(oscillator.error(isolated.of)).toBeLessThan(5e-3);
    expect(isolated.summary.counts.roundTrips).toBeGreaterThan(100);
    expect(comparable(isolated)).toEqual(comparable(await simulate(scenario())));
  });

  /** The second of two FMUs runs these statements once its input, the time, has passed 2.5. */
  const failing = (statements, keys) =>
    scenarioOf(
      { clock: source('t'), bad: { file: block(`u; if (u > 2.5) { ${statements}; }`), isolate: true, ...keys } },
      ['clock.y > bad.u'],
      { step: 1 },
      { stop: 5, record: ['bad.y'] },
    );

  it.each([
    ['crashes', '*(volatile int *)0 = 1', {}, /model "bad" at \d s: its process (was ended|exited)/],
    ['hangs', 'for (;;)', { timeout: 2 }, /model "bad" at \d s: it did not answer within 2 s/],
  ])('name the one that %s, and keep the rows', async (_, statements, keys, message) => {
    const [cwd, temporary] = [scratch({ 's.json': JSON.stringify(failing(statements, keys)) }), scratch()];
    const ended = await cli(['run', 's.json', '--out', 'out'], { cwd, env: { TMPDIR: temporary } });
    expect(ended).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(readResults(join(cwd, 'out')).rows.map((row) => row.split(',').at(-1))).toEqual(['0', '1', '2']);
    await expect.poll(() => processesUsing(temporary), patiently).toEqual([]);
  });
});

it.skipIf(lacksNats)('FMUs on two machines, each with only its own files, give the bytes of one', async () => {
  const folder = buildFmus('examples/barrel-factory');
  const filesOf = (...names) => Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  const scenario = {
    stop: 4,
    models: {
      tank: { plugin: 'fmu', file: 'tank.fmu', step: 0.1, host: 'x' },
      operator: { plugin: 'ts', module: 'operator.ts', parameters: { switchTimes: [0.5, 3.2] }, host: 'x' },
      barrel: { plugin: 'fmu', file: 'barrel.fmu', step: 0.1, discrete: 'conveyor.ts', host: 'y' },
    },
    links: [
      { from: 'operator.valve', to: 'tank.valve' },
      { from: 'tank.flow', to: 'barrel.flow' },
    ],
  };
  const common = { 's.json': JSON.stringify(scenario) };
  const { url } = await startNats();
  const hosts = [
    startHost(url, 'x', { ...common, ...filesOf('tank.fmu', 'operator.ts') }),
    startHost(url, 'y', { ...common, ...filesOf('barrel.fmu', 'conveyor.ts') }),
  ];
  expect(await Promise.all(hosts)).toMatchObject([{ status: 0 }, { status: 0 }]);
  const out = scratch();
  await simulate(scenario, { directory: folder, out, onLog: () => {} });
  const [alone, apart] = [readResults(out), readResults(hosts[0].out)];
  expect(alone.csv).toContain('barrel,departure');
  expect(apart.csv).toBe(alone.csv);
  expect(apart.summary.links).toEqual(alone.summary.links);
});

import { readFileSync } from 'node:fs';
import { run } from 'simgate';
import { expect, it } from 'vitest';
import { sources, Ticker, tickerThat } from '../support/models.js';
import { patiently } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { opened } from './support.js';

const quietly = { onWarning() {} };

// Only lower bounds on the wall clock are checked, which no busy machine can break.
it.each([1, 2])('runs no event before its moment, and changes no result (%i threads)', async (workers) => {
  const directory = scratch({ ...sources, 'm.ts': tickerThat('fs.appendFileSync(this.log, `${Date.now()}\\n`)') });
  const log = `${directory}/wall.txt`;
  const scenario = {
    start: 100,
    stop: 150,
    models: {
      relay: { plugin: 'ts', module: 'relay.ts', host: 'a' },
      m: { plugin: 'ts', module: 'm.ts', host: 'b', parameters: { first: 100, period: 20, log } },
    },
  };
  const began = Date.now();
  const paced = await simulate(scenario, { directory, workers, realtime: 100, ...quietly, onLog() {} });
  expect(Date.now() - began).toBeGreaterThanOrEqual(499);
  expect(paced.of('m.out')).toEqual([
    [100, 1],
    [120, 2],
    [140, 3],
  ]);
  expect(paced.summary.timings.realtimeLag).toBeGreaterThanOrEqual(0);
  const { timings } = paced.summary;
  const wall = readFileSync(log, 'utf8').trim().split('\n').map(Number);
  expect(wall).toHaveLength(3);
  wall.forEach((moment, i) => expect(moment - began - 1000 * timings.setup).toBeGreaterThan(200 * i - 5));
});

it('says once that it falls behind, and by how much at most', async () => {
  const slow = tickerThat('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150)');
  const { summary } = await simulate(
    { stop: 3, models: { m: { plugin: 'ts', module: 'm.ts' } } },
    { directory: scratch({ 'm.ts': slow }), realtime: 1000, ...quietly },
  );
  expect(summary.warnings).toEqual([{ message: expect.stringMatching(/behind the wall clock.*factor below 1000/) }]);
  expect(summary.timings.realtimeLag).toBeGreaterThan(0.59);
});

it('paces the steps of a simulation that is open', async () => {
  const began = performance.now();
  const { simulation } = await opened({ stop: 60, models: { t: { plugin: Ticker } } }, { realtime: 100, ...quietly });
  await simulation.advanceTo(20);
  expect(performance.now() - began).toBeGreaterThanOrEqual(200);
  expect([simulation.time, simulation.get('t.out')]).toEqual([20, 21]);
});

it('writes rows as they come, and can be interrupted while it waits', async () => {
  const cwd = scratch({
    ...sources,
    's.yaml': 'stop: 1d\nmodels: { t: { plugin: ts, module: ticker.ts, parameters: { period: 3600 } } }',
  });
  const running = cli(['run', 's.yaml', '--realtime', '1'], { cwd });
  await expect.poll(() => running.output.stdout, patiently).toContain('0,0,t,out,1\n');
  running.child.kill('SIGINT');
  expect(await running).toMatchObject({ status: 130, stdout: 'time,microstep,model,port,value\n0,0,t,out,1\n' });
});

it.each([0, -1, NaN, '2'])('refuses the factor %s', (realtime) =>
  expect(run({ stop: 1, models: { t: { plugin: Ticker } } }, { realtime })).rejects.toThrow('a number above 0'),
);

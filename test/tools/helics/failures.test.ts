import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { schedule } from '../../support/models.js';
import { patiently, processesUsing } from '../../support/processes.js';
import { cli, scratch, simulate } from '../../support/simgate.js';
import { byValue, every, federations, helics, lacksHelics } from './support.js';

const keys = { period: 1, terminate_on_error: true };
const config = byValue('ours', 'theirs', keys);
/** HELICS's own patience, which is 30 s by default. */
const IMPATIENT = '--timeout=3s --tick=500ms';

function startPartner(conduct, broker = '') {
  const partner = { config: byValue('theirs', 'ours', keys), times: every(1, 100), stop: 100, ...conduct };
  return federations({ federates: [partner], guests: 1, broker });
}

describe.skipIf(lacksHelics)('a federation that goes wrong', () => {
  test('has no broker', async () => {
    const silent = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
    onTestFinished(() => void silent.close());
    await once(silent, 'listening');
    // This core type uses just the one port.
    const core = { core_type: 'zmqss', core_init_string: `${IMPATIENT} --maxretries=1` };
    const fed = helics({ ...config, ...core }, `tcp://127.0.0.1:${silent.address().port}`);
    await expect(simulate({ stop: 1, models: { fed } })).rejects.toMatchObject({
      message: expect.stringContaining('cannot join the federation'),
      hint: expect.stringContaining('helics_broker'),
    });
  });

  test('loses its partner before the stop', async () => {
    const others = startPartner({ stop: 3 });
    const { of, summary } = await simulate({ stop: 10, models: { fed: helics(config, await others.address()) } });
    expect(of('fed.theirs/x').map(([time]) => time)).toEqual([1, 2, 3, 4]);
    expect(summary.warnings).toMatchObject([{ message: expect.stringContaining('outliveOthers') }]);
  });

  test('hears of a failure elsewhere', async () => {
    const fed = helics(config, await startPartner({ failsAt: 3 }).address());
    await expect(simulate({ stop: 10, models: { fed } })).rejects.toThrow('the transformer is on fire');
  });

  test('loses its broker, which is killed', async () => {
    const fed = helics({ ...config, core_init_string: IMPATIENT }, await startPartner({ diesAt: 3 }).address());
    await expect(simulate({ stop: 10, models: { fed } })).rejects.toThrow('lost connection');
  });

  test('is told when the scenario fails', async () => {
    const others = startPartner({});
    const scenario = {
      stop: 10,
      models: { fed: helics(config, await others.address()), source: schedule([2, 'high']) },
      links: [{ from: 'source.out', to: 'fed.ours/x', operations: [{ function: (value) => value }] }],
    };
    await expect(simulate(scenario)).rejects.toThrow('number');
    expect((await others.logs()).theirs.at(-1)).toContain('simgate');
  });

  test('is left on Ctrl-C during a wait', async () => {
    const others = startPartner({ stallsAt: 3, seconds: 3 }, '--timeout=10s --tick=1s');
    const scenario = { stop: 10, models: { fed: helics(config, await others.address()) } };
    const cwd = scratch({ 's.yaml': JSON.stringify(scenario) });
    const running = cli(['run', 's.yaml'], { cwd, env: { TMPDIR: cwd } });
    onTestFinished(() => running.child.kill('SIGKILL'));
    await others.next('stalled');
    running.child.kill('SIGINT');
    expect(await running).toMatchObject({ stderr: expect.stringContaining('interrupted') });
    await expect.poll(() => processesUsing(cwd), patiently).toEqual([]);
    expect((await others.logs()).theirs.at(-1)).toContain('lost comms');
  });
});

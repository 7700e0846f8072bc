// A seeded campaign of kills, full disks and cut connections. Each must leave whole rows, a true run.json and no process.
// CAMPAIGN_SEED draws other trials. The seed fixes each trial's settings, but not the instruction that a signal meets.
import fc from 'fast-check';
import { inject, test } from 'vitest';
import { lacksNats } from '../distribution/nats-server.js';
import { canMountSmallDisk, onSmallDisk, withFileLimit } from '../support/small-disk.js';
import { lacks } from '../support/tools.js';
import { Trial, until } from './trial.js';

const TRIALS_A_FAULT = inject('mode') === 'short' ? 2 : 27;
const SEED = Number(process.env.CAMPAIGN_SEED ?? 1);

const ONE_MACHINE = ['alone', 'isolated', 'workers'];
const ANYWHERE = [...ONE_MACHINE, 'machines'];
const IMPATIENT = ['--host-timeout', '2'];

const fillUp = (confine) => async (trial) => {
  await trial.start({ confine: (command) => confine(12 + trial.settings.amount, 'out', command) });
  await trial.judge(
    trial.hosts.map(() => 1),
    'failed',
  );
};

const FAULTS = {
  SIGKILL: [
    ONE_MACHINE,
    async (trial) => {
      await trial.start();
      await trial.reachMoment();
      trial.hosts[0].child.kill('SIGKILL');
      await trial.judge(['SIGKILL'], 'running');
    },
  ],
  'a signal to end': [
    ANYWHERE,
    async (trial) => {
      await trial.start();
      await trial.reachMoment();
      trial.hosts.at(-(trial.settings.amount % 2)).child.kill(trial.settings.signal);
      await trial.judge(
        trial.hosts.map(() => 130),
        'interrupted',
      );
    },
  ],
  'a killed model': [
    ['isolated'],
    async (trial) => {
      await trial.start({ statements: `if (time === ${trial.settings.amount}) process.kill(process.pid, 'SIGKILL')` });
      await trial.judge([1], 'failed');
    },
  ],
  'a killed host': [
    ['machines'],
    async (trial) => {
      const victim = trial.settings.amount % 2;
      await trial.start({ flags: IMPATIENT });
      await trial.reachMoment();
      trial.hosts[victim].child.kill('SIGKILL');
      await trial.judge([1, 1].with(victim, 'SIGKILL'), victim === 0 ? 'running' : 'failed');
    },
  ],
  'a full disk': [ANYWHERE, fillUp(onSmallDisk), lacks(canMountSmallDisk(), 'a user namespace', { inRegistry: false })],
  'a limit on file size': [ANYWHERE, fillUp(withFileLimit)],
  'cut connections': [
    ['machines'],
    async (trial) => {
      const { letters, amount } = trial.settings;
      const stop = Math.ceil(2e6 / (letters + 40));
      await trial.start({ stop });
      const { proxy, hosts } = trial;
      const isOver = () => hosts.every(({ child }) => child.exitCode !== null);
      // From the greeting to the farewell.
      for (const share of [0, 1, 2]) {
        await until(() => isOver() || proxy.carried > (share + amount / 400) * 7e5);
        proxy.cut();
      }
      await trial.judge([0, 0], 'done');
    },
  ],
  'a server that stays away': [
    ['machines'],
    async (trial) => {
      await trial.start({ flags: ['--host-timeout', '1'] });
      await trial.reachMoment();
      trial.proxy.close();
      await trial.judge([1, 1], 'failed');
    },
  ],
};

const settingsFor = (placements) =>
  fc.record({
    placement: fc.constantFrom(...placements),
    format: fc.constantFrom('events', 'table'),
    letters: fc.constantFrom(1, 30, 5000, 150_000),
    isReused: fc.boolean(),
    isEarly: fc.boolean(),
    milliseconds: fc.nat(80),
    amount: fc.nat(400),
    signal: fc.constantFrom('SIGINT', 'SIGTERM', 'SIGHUP'),
  });

Object.entries(FAULTS).forEach(([fault, [placements, inflict, isSkipped]], i) => {
  const trials = fc.sample(fc.noBias(settingsFor(placements)), { seed: 100 * SEED + i, numRuns: TRIALS_A_FAULT });
  for (const [n, settings] of trials.entries()) {
    const name = `${fault} ${n + 1}: ${Object.values(settings).join(' ')}`;
    test.skipIf(isSkipped || (settings.placement === 'machines' && lacksNats))(name, () =>
      inflict(new Trial(settings)),
    );
  }
});

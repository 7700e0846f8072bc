import { schedule } from '../support/models.js';

const hop = (host) => ({
  plugin: 'ts',
  module: 'relay.ts',
  host,
  parameters: { delay: 1e-6, lookahead: 1e-6, count: 4 },
});

/** Two relays in a cycle, each on a host of its own, with nothing to do until the day's last second. */
export const idleDay = {
  stop: '1d',
  models: { kick: schedule([86399, 1]), a: hop('a'), b: hop('b') },
  links: [
    { from: 'kick.out', to: 'a.in' },
    { from: 'a.out', to: 'b.in' },
    { from: 'b.out', to: 'a.in' },
  ],
  record: ['b.out'],
};

export const IDLE_DAY_TIMES = [86399.000002, 86399.000004, 86399.000006, 86399.000008];

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildFmus } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';

const run = (options) => simulate(join(buildFmus('examples/controller-bus'), 'scenario.yaml'), options);

test('each period halves the gap between the controllers, a frame time after another', async () => {
  const { of, summary } = await run();
  const moves = (delay, sign) => [0, 1, 2].map((k) => [(10 * k + delay) / 1000, 5 + sign * 2.5 * 2 ** -k]);
  expect(of('right.share')).toEqual([[0, 0], ...moves(1, -1)]);
  expect(of('left.share')).toEqual([[0, 10], ...moves(2, 1)]);
  expect(summary.warnings).toEqual([]);
});

test('on a slow bus, the lower id shuts the other out', async () => {
  const { of } = await run({ set: { 'bus.bitRate': 12500 }, stop: 0.1 });
  expect(of('left.share')).toEqual([
    [0, 10],
    [0.02, 7.5],
  ]);
  expect(of('bus.replaced').at(-1)).toEqual([0.1, 9]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { locateByBisection, locateBySecant } from '../../src/solvers/roots.js';

function secant(low, high, value) {
  let trials = 0;
  const tick = locateBySecant(low, high, value(low), value(high), (at) => (trials++, value(at)));
  return { tick, trials };
}

test('both searches find the first tick of the change, whatever the shape of the value', () => {
  const shapes = [(d) => d, (d) => d ** 3, Math.sign, (d) => Math.max(d, 0), (d) => Math.expm1(d / 1e6), Math.cbrt];
  const gap = fc.integer({ min: 1, max: 2e9 });
  const cases = [fc.integer({ min: -1e15, max: 1e15 }), gap, gap, fc.constantFrom(...shapes)];
  fc.assert(
    fc.property(...cases, (root, before, after, shape) => {
      const [low, high] = [root - before, root + after];
      expect(locateByBisection(low, high, (tick) => tick > root)).toBe(root + 1);
      const rising = secant(low, high, (tick) => shape(tick - root));
      expect(rising.tick).toBe(root + 1);
      expect(rising.trials).toBeLessThanOrEqual(4 * 32);
      expect(secant(low, high, (tick) => shape(root - tick)).tick).toBe(root);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('the secant method needs few trials for a smooth value', () => {
  const { tick, trials } = secant(0, 2e9, (at) => Math.exp(-at / 1e9) - 0.5);
  expect(tick).toBe(Math.ceil(Math.LN2 * 1e9));
  expect(trials).toBeLessThanOrEqual(9);
});

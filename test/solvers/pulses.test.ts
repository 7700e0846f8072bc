import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { drive, figure, SOLVERS } from './drive.js';

const [HOUR, DAY] = [3600, 86400];

/** Each pulse has an area of 1. */
const pulses = (period, from, width) => (t) => (t % period >= from && t % period < from + width ? 1 / width : 0);
const office = pulses(DAY, 8 * HOUR, 10 * HOUR);
const meter = (rate) => ({ x0: [0], f: (t) => [rate(t)], stateNames: ['meter'] });

describe.each(SOLVERS)('%s', (solver) => {
  const isCoarse = solver.endsWith('1');
  // A first-order method takes a step for each quantum.
  const options = { solver, ...(isCoarse && { quantum: 0.01 }) };
  const expectSum = (model, stop, sum, bound) => {
    const { x, warnings } = drive(model, options, stop);
    expect(Math.abs(x[0] / sum - 1)).toBeLessThan(isCoarse ? 0.01 : bound);
    expect(warnings).toEqual([]);
  };

  test.each([
    ['office hours for 100 days', office, 100 * DAY, 100],
    ['office hours for two years', office, 730 * DAY, 730],
    ['office hours that begin late in the run', (t) => (t > 200 * DAY ? office(t) : 0), 300 * DAY, 100],
    ['an hour each week', pulses(7 * DAY, 5 * DAY, HOUR), 140 * DAY, 20],
    ['2 ms in each 20 ms', pulses(0.02, 0.005, 0.002), 3, 150],
    ['one pulse in the middle', pulses(Infinity, 50 * DAY, 5 * HOUR), 100 * DAY, 1],
    ['a small pulse on a steady load', (t) => 1 / DAY + office(t) / 4, 100 * DAY, 125],
  ])('adds up %s', (_, rate, stop, sum) => expectSum(meter(rate), stop, sum, 1e-5));

  test('adds up the sun, which has no jump', () => {
    const sun = (t) => (Math.max(0, -Math.cos((2 * Math.PI * t) / DAY)) * Math.PI) / DAY;
    expectSum(meter(sun), 100 * DAY, 100, 1e-4);
  });

  test.skipIf(isCoarse)('adds up a cycle whose clock is a state', () => {
    expectSum({ x0: [0, 0], f: (t, [, clock]) => [office(clock), 1] }, 100 * DAY, 100, 1e-3);
  });

  test('sees each day of an indicator that only says yes or no', () => {
    const { crossings } = drive({ ...meter(() => 0), z: (t) => [office(t) > 0 ? 1 : -1] }, options, 200 * DAY);
    const edges = Array.from({ length: 400 }, (_, i) => Math.floor(i / 2) * DAY + (i % 2 ? 18 : 8) * HOUR);
    expect(crossings.map(({ time }) => time)).toEqual(edges);
  });
});

test('finds any cycle whose pulses last a hundredth of its period', () => {
  const share = (min, max) => fc.integer({ min, max }).map((percent) => percent / 100);
  const cycle = [fc.integer({ min: -3, max: 6 }), share(100, 999), share(1, 50), share(1, 49)];
  fc.assert(
    fc.property(...cycle, fc.integer({ min: 1, max: 300 }), (exponent, digits, duty, phase, count) => {
      const period = digits * 10 ** exponent;
      const { x, warnings } = drive(meter(pulses(period, phase * period, duty * period)), {}, count * period);
      expect(Math.abs(x[0] / count - 1)).toBeLessThan(2e-4);
      expect(warnings).toEqual([]);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test.each([undefined, 'liqss2'])('a stiff state follows office hours under solver %s', (solver) => {
  const model = { x0: [0, 0], f: (t, [, y]) => [y / (10 * HOUR), 100 * (10 * HOUR * office(t) - y)] };
  expect(drive(model, { solver }, 100 * DAY).x[0]).toBeCloseTo(100, 3);
});

test('a pulse that was found by luck is told of, with a maxStep that finds them all', () => {
  const model = meter(pulses(1, 0.9, 0.0004));
  const { warnings } = drive(model, {}, 25);
  expect(warnings).toEqual([
    expect.stringMatching(/derivative of meter has a pulse of only 0.0004 s.*maxStep to 0.0002 s/),
  ]);
  const mended = drive(model, { maxStep: 0.0002 }, 5);
  expect([mended.x[0], mended.warnings]).toEqual([expect.closeTo(5, 3), []]);
});

test('a pulse as long as the output step is found', () => {
  const demands = { outputStep: 60 };
  const { x, warnings } = drive(meter(pulses(Infinity, 20 * DAY, 60)), {}, 30 * DAY, { demands });
  expect([x[0], warnings]).toEqual([expect.closeTo(1, 6), []]);
});

test('a derivative that fails between two steps of a model at rest ends the run', () => {
  const rate = (t) => (office(t) > 0 ? Infinity : 0);
  expect(() => drive(meter(rate), {}, 1000 * DAY)).toThrow('the derivative of meter is Infinity');
});

test('checkSteps: false leaves the steps to the method', () => {
  expect(figure(drive(meter(office), { checkSteps: false }, 100 * DAY).x[0])).toBeLessThan(50);
});

describe.each(SOLVERS)('the checks leave the bits of %s alone', (solver) => {
  test.each([
    ['a pendulum', { x0: [1, 0], f: (t, [a, b]) => [b, Math.cos(t) / 10 - Math.sin(a)], z: (t, [a]) => [a - 0.5] }],
    ['a stiff state', { x0: [0], f: (t, [x]) => [300 * (Math.sin(t) - x)] }],
    ['a saturated drive', { x0: [0, 0], f: (t, [x, v]) => [v, Math.max(-1, Math.min(1, 9 * (Math.sin(t) - x) - v))] }],
    ['a load that is switched on', { x0: [0], f: (t, [x]) => [Number(t > 3) - x] }],
  ])('for %s', (_, model) => {
    const options = { solver, ...(solver.includes('qss') && { quantum: solver.endsWith('1') ? 1e-4 : 1e-6 }) };
    const [checked, plain] = [true, false].map((checkSteps) =>
      drive(model, { ...options, checkSteps }, 8, { points: 20 }),
    );
    expect([checked.samples, checked.crossings, checked.warnings]).toEqual([
      plain.samples,
      plain.crossings,
      plain.warnings,
    ]);
  });
});

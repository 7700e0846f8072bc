import { describe, expect, test } from 'vitest';
import { drive, failureOf, hasCvode, SOLVERS } from './drive.js';

const GRAVITY = 9.81;
const ball = (restitution, { floor = 0, drop = 1, z = (height) => height - floor } = {}) => ({
  x0: [floor + drop, 0],
  f: (t, [, speed]) => [speed, -GRAVITY],
  z: (t, [height]) => [z(height)],
  onCrossing: (t, x, [{ rising }]) => rising || (x[1] *= -restitution),
  end: (Math.sqrt((2 * drop) / GRAVITY) * (1 + restitution)) / (1 - restitution),
});
const oscillator = (z) => ({ x0: [0, 1], f: (t, [x, v]) => [v, -x], z: (t, [x]) => [z(x)] });

describe.each(SOLVERS)('%s', (solver) => {
  const isCoarse = solver.endsWith('1');

  test.each([
    ['a plain ball', ball(0.5)],
    ['a dull ball', ball(0.01, { drop: 1e-3 })],
    ['a ball on a high floor that only says yes or no', ball(0.5, { floor: 10, z: (h) => (h > 10 ? 1 : -1) })],
  ])('ends %s with the Zeno error', (_, model) => {
    const error = failureOf(() => drive(model, { solver }, 10));
    expect(error.message).toContain('Zeno');
    expect(error.time).toBeCloseTo(model.end, isCoarse ? 2 : 3);
  });

  test.each([
    ['-sign(x)', { x0: [1], f: (t, [x]) => [-Math.sign(x)] }, 1],
    ['a mass under dry friction', { x0: [1, 0], f: (t, [v]) => [0.5 - Math.sign(v), v] }, 2],
  ])('names the state that slides in %s', (_, model, since) => {
    const error = failureOf(() => drive({ ...model, stateNames: ['v', 'x'] }, { solver }, 5000));
    expect(error.message).toContain('the derivative of v chatters');
    expect(error.time).toBeGreaterThan(since);
  });

  test.each([
    ['a ramp', { x0: [0], f: () => [0.1], z: (t, [x]) => [x - 0.7] }],
    ['a falling ramp', { x0: [2.1], f: () => [-0.3], z: (t, x) => x }],
    ['the time', { x0: [0], f: () => [0], z: (t) => [t - 7] }],
    ['a time that cannot pass the stop', { x0: [0], f: () => [0], z: (t) => [Math.min(t, 7) - 7] }],
    ['a yes or no', { x0: [0], f: () => [0.1], z: (t, [x]) => [x > 0.7 ? 1 : -1] }],
  ])('finds the root of %s at the stop time', (_, model) => {
    const { crossings, warnings } = drive(model, { solver }, 7);
    expect([crossings.map(({ time }) => time), warnings]).toEqual([[7], []]);
  });

  test.each([1, -1])('finds a root that its error puts on either side of the stop time, or tells (%d)', (sign) => {
    const model = { x0: [1], f: (t, [x]) => [sign * x], z: (t, [x]) => [x - Math.exp(sign)] };
    const { crossings, warnings } = drive(model, { solver }, 1);
    expect(crossings.length + warnings.filter((text) => /stop a little later/.test(text)).length).toBe(1);
  });

  test.skipIf(isCoarse).each([1e-5, 1e-6, 1e-7])('finds all contacts that are %d deep, or tells', (depth) => {
    const { crossings, warnings } = drive(
      oscillator((x) => x - 1 + depth),
      { solver },
      40,
    );
    if (crossings.length < 14) expect(warnings).toEqual([expect.stringMatching(/events may be missed; set a smaller/)]);
    else expect(crossings).toHaveLength(14);
  });

  test('says nothing of a clear miss, or of a state that settles on a threshold', () => {
    expect(
      drive(
        oscillator((x) => x - 1.01),
        { solver },
        10,
      ).warnings,
    ).toEqual([]);
    expect(drive({ x0: [1], f: (t, [x]) => [-x], z: (t, x) => x }, { solver }, 8).warnings).toEqual([]);
  });
});

test.skipIf(!hasCvode)('the tolerance that is asked for lets cvode find 16 grazing contacts', () => {
  const model = oscillator((x) => x - 1 + 1e-5);
  expect(drive(model, { solver: 'cvode' }, 100).warnings).toEqual([expect.stringMatching(/smaller tolerance/)]);
  const { crossings, warnings } = drive(model, { solver: 'cvode', tolerance: 1e-10 }, 100);
  expect([crossings.length, warnings]).toEqual([32, []]);
});

test('a state that slides only for a while is told of, and the run goes on', () => {
  const { x, warnings } = drive({ x0: [0.1], f: (t, [x]) => [t < 0.2 ? -Math.sign(x) : 1] }, {}, 100);
  expect([x[0], warnings]).toEqual([expect.closeTo(99.8, 3), [expect.stringContaining('chatters')]]);
});

test.skipIf(!hasCvode)('cvode does not drift off a threshold that it slides along', () => {
  const { x, warnings } = drive({ x0: [15], f: (t, [T]) => [((T < 20 ? 30 : 0) - T) / 100] }, { solver: 'cvode' }, 60);
  expect([x[0], warnings]).toEqual([expect.closeTo(20, 3), [expect.stringContaining('chatters')]]);
});

test('chatter is named on coarse ticks, where one side takes far longer than the other', () => {
  let push = -1;
  const onCrossing = (t, x, [{ rising }]) => (push = rising ? -1 : 100);
  expect(() => drive({ x0: [1], f: () => [push], z: (t, x) => x, onCrossing }, {}, 3e8)).toThrow('chatters');
});

test.each(['qss1', 'liqss1'])('%s tells of a contact that is only a few quanta deep', (solver) => {
  const contact = (stiffness) => {
    let touches = false;
    const f = (t, [y, v]) => [v, -GRAVITY + (touches ? stiffness * (10 - y) : 0)];
    const onCrossing = (t, x, [{ rising }]) => (touches = !rising);
    return drive({ x0: [10.5, 0], f, z: (t, [y]) => [y - 10], onCrossing }, { solver }, 0.7).warnings;
  };
  expect(contact(1e5)).toEqual([expect.stringMatching(/quantum is too coarse.*set a smaller quantum/)]);
  expect(contact(100)).toEqual([]);
});

test.each(['qss1', 'liqss1'])('%s tells of a meter whose quantum has outgrown its cycle', (solver) => {
  const { x, warnings } = drive({ x0: [0], f: (t) => [1 - Math.cos(2 * Math.PI * t)] }, { solver }, 1000);
  expect(Math.abs(x[0] / 1000 - 1)).toBeGreaterThan(0.01);
  expect(warnings).toEqual([expect.stringMatching(/has drifted by about \d%/)]);
});

test('states that are smaller than the error of a step are told of', () => {
  const tiny = { x0: [1e-8, 0], f: (t, [x, v]) => [v, -x] };
  expect(drive(tiny, {}, 1000).warnings).toEqual([expect.stringMatching(/inexact.*smaller tolerance/)]);
  const { x, warnings } = drive(tiny, { tolerance: 1e-14 }, 1000);
  expect([x[0] * 1e8, warnings]).toEqual([expect.closeTo(Math.cos(1000), 2), []]);
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { drive, failureOf, SOLVERS } from './drive.js';

const ofTime = (z) => ({ x0: [], f: () => [], z });
const timesOf = (run) => run.crossings.map(({ time }) => time);

const ball = (restitution, { restsBelow = 0, z = (t, [height]) => [height] } = {}) => {
  let gravity = 9.81;
  const onCrossing = (t, x, [{ rising }]) => {
    if (rising) return;
    x[1] *= -restitution;
    if (x[1] < restsBelow) x[1] = gravity = 0;
  };
  return { x0: [1, 0], f: (t, [, speed]) => [speed, -gravity], z, onCrossing };
};

test('a crossing is the first tick on the other side, where 0 counts as below', () => {
  const run = drive(
    ofTime((t) => [t - 0.25, 0.25 - t, t, -t, 0]),
    {},
    1,
  );
  expect(run.crossings).toEqual([
    { time: 1e-9, index: 2, rising: true },
    { time: 0.25, index: 1, rising: false },
    { time: 0.250000001, index: 0, rising: true },
  ]);
});

test('indicators that cross together are reported together, and those a tick apart are not', () => {
  const run = drive(
    ofTime((t) => [0.500000001 - t, 0.5 - t, (0.5 - t) ** 3]),
    {},
    1,
  );
  expect(run.crossings.map(({ time, index }) => [time, index])).toEqual([
    [0.5, 1],
    [0.5, 2],
    [0.500000001, 0],
  ]);
});

test('every crest of a fast wave is found, however thin and however long the steps', () => {
  const frequency = fc.oneof(fc.integer({ min: 1, max: 200 }), fc.constantFrom(50, 100, 128, 200));
  fc.assert(
    fc.property(frequency, fc.integer({ min: 1, max: 7 }), (crests, digits) => {
      const wave = ofTime((t) => [Math.sin(2 * Math.PI * crests * t) - (1 - 10 ** -digits)]);
      expect(drive(wave, { maxStep: 1 }, 1).crossings).toHaveLength(2 * crests);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('an indicator that crosses and then jumps back is caught', () => {
  const run = drive(
    ofTime((t) => [(t < 0.7001 ? 0.7 : 2) - t]),
    { maxStep: 1 },
    1,
  );
  expect(timesOf(run)).toEqual([0.7, 0.7001]);
});

test('an indicator that is only rounding noise does not hold the search up', () => {
  const run = drive(
    ofTime((t) => [-Math.abs(Math.sin(t) ** 2 + Math.cos(t) ** 2 - 1)]),
    {},
    100,
  );
  expect(run.crossings).toEqual([]);
  expect(run.indicatorCalls).toBeLessThan(10_000);
});

describe.each(SOLVERS)('%s', (solver) => {
  test('finds a brief dip of a state within one step', () => {
    const model = { x0: [0], f: () => [1], z: (t, [x]) => [(x - 40) ** 2 - 1e-8] };
    const times = timesOf(drive(model, { solver, maxStep: 100, ...(solver.endsWith('1') && { quantum: 10 }) }, 100));
    expect(times).toEqual([expect.closeTo(39.9999, 7), expect.closeTo(40.0001, 7)]);
  });

  test('ends at the time from which a derivative is NaN', () => {
    const model = { x0: [0], f: (t) => [Math.sqrt(2 - t)], stateNames: ['level'] };
    const error = failureOf(() => drive(model, { solver }, 10));
    expect(error).toMatchObject({ name: 'RunError', message: 'the derivative of level is NaN' });
    expect(error.time).toBeCloseTo(2, 6);
  });

  test("passes on the model's own exception, at its time", () => {
    const own = new Error('out of range');
    const f = (t) => {
      if (t > 3) throw own;
      return [1];
    };
    expect(failureOf(() => drive({ x0: [0], f }, { solver }, 10))).toBe(own);
    expect(own.time).toBeCloseTo(3, 6);
  });

  test('ends when a state grows without bound', () => {
    const error = failureOf(() => drive({ x0: [1], f: (t, [x]) => [x * x] }, { solver }, 2));
    expect(error).toMatchObject({ name: 'RunError', message: expect.stringContaining('shrunk') });
    expect(error.time).toBeCloseTo(1, 3);
  });

  test('ends chatter', () => {
    let push = -1;
    const onCrossing = (t, x, [{ rising }]) => (push = rising ? -1 : 1);
    const error = failureOf(() => drive({ x0: [1], f: () => [push + 0.5], z: (t, x) => x, onCrossing }, { solver }, 9));
    expect(error).toMatchObject({ name: 'RunError', message: expect.stringContaining('chatters') });
    expect(error.time).toBeCloseTo(2, 3);
  });
});

test('an event saves a model that is undefined beyond it', () => {
  let isEmpty = false;
  const f = (t) => [isEmpty ? 0 : -1 - 0 * Math.sqrt(1 - t)];
  const run = drive({ x0: [1], f, z: (t, x) => x, onCrossing: () => (isEmpty = true) }, {}, 2);
  expect(timesOf(run)).toEqual([expect.closeTo(1, 8)]);
});

test('a NaN indicator is an error at its time', () => {
  const error = failureOf(() =>
    drive(
      ofTime((t) => [1 + Math.sqrt(0.5 - t)]),
      {},
      1,
    ),
  );
  expect(error).toMatchObject({ message: 'event indicator 1 is NaN', time: 0.500000001 });
});

describe.each([0.01, 0.1, 0.5, 0.8, 0.99])('a ball with restitution %d', (restitution) => {
  const end = (Math.sqrt(2 / 9.81) * (1 + restitution)) / (1 - restitution);
  const yesOrNo = (t, [height]) => [height > 0 ? 1 : -1];

  test.each([{}, { z: yesOrNo }])('ends in a Zeno error instead of falling through the floor (%o)', (guard) => {
    const error = failureOf(() => drive(ball(restitution, guard), {}, 100));
    expect(error.message).toContain('Zeno');
    expect(error.time).toBeCloseTo(end, 3);
  });

  test("may notice that a bounce was lost and rest then, as Modelica's textbook ball does", () => {
    let gravity = 9.81;
    const onCrossing = (t, x, crossings) => {
      const lands = crossings.some(({ index, rising }) => index === 0 && !rising);
      if (lands) x[1] *= -restitution;
      if (x[0] <= 0 && x[1] <= 0) x[1] = gravity = 0;
    };
    const model = { x0: [1, 0], f: (t, [, speed]) => [speed, -gravity], z: (t, x) => x, onCrossing };
    expect(drive(model, {}, 100).x[0]).toBeCloseTo(0, 7);
  });

  test('may come to rest', () => {
    expect(drive(ball(restitution, { restsBelow: 1e-3 }), {}, 100).x[0]).toBeCloseTo(0, 7);
  });
});

test('a ball whose indicator has hysteresis ends in a Zeno error too', () => {
  let isAbove = true;
  const onCrossing = (t, x) => {
    if (isAbove) x[1] *= -0.7;
    isAbove = x[0] > 0;
  };
  const z = (t, [height]) => [height + (isAbove ? 1e-14 : -1e-14)];
  expect(() => drive({ x0: [1, 0], f: (t, [, speed]) => [speed, -9.81], z, onCrossing }, {}, 5)).toThrow('Zeno');
});

test('a fast, steady rhythm is neither chatter nor Zeno behaviour', () => {
  const sawtooth = { x0: [0], f: () => [1], z: (t, [x]) => [x - 1e-5], onCrossing: (t, x) => (x[0] -= 1e-5) };
  expect(drive(sawtooth, {}, 0.200005).crossings).toHaveLength(20_000);
});

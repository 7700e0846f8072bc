import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createIntegrator } from '../../src/solvers/index.js';
import { evaluate } from '../../src/solvers/polynomial.js';
import { drive, SOLVERS, systemOf, TICKS } from './drive.js';

function start(model, options, stop = 10) {
  const integrator = createIntegrator(systemOf(model), options, { start: 0, stop, ticksPerUnit: TICKS, warn() {} });
  const x = Float64Array.from(model.x0);
  integrator.restart(0, x);
  /** Gets to `tick` while looking as far as `limit`, as a plugin does before an input. */
  const reach = (tick, limit = tick) => {
    for (let at = -1; at < tick; integrator.commit(at)) at = Math.min(integrator.lookAhead(limit).tick, tick);
    integrator.stateAt(tick, x);
  };
  return { integrator, x, reach };
}

describe.each(SOLVERS)('%s', (solver) => {
  const options = { solver, ...(solver.includes('qss') && { quantum: 1e-3 }) };

  test('gives the same bits however far it looked ahead', () => {
    const follow = (inputs, foresight) => {
      let u = 0;
      const { integrator, x, reach } = start({ x0: [1, 0], f: (t, [a, b]) => [b, u - Math.sin(a)] }, options);
      let tick = 0;
      for (const [gap, value] of inputs) {
        reach((tick += gap), tick + foresight);
        u = value;
        integrator.restart(tick, x);
      }
      return [...x];
    };
    const input = fc.tuple(fc.integer({ min: 1, max: TICKS }), fc.integer({ min: -1, max: 1 }));
    fc.assert(
      fc.property(fc.array(input, { minLength: 2, maxLength: 6 }), (inputs) => {
        expect(follow(inputs, 3 * TICKS)).toEqual(follow(inputs, 0));
      }),
      { seed: 1, numRuns: 8 },
    );
  });

  test.each([0, 1])('lets an input at %d s avert a failure that it has already seen', (time) => {
    let deadline = time === 0 ? -1 : 1.001;
    const { integrator, x, reach } = start({ x0: [0], f: (t) => [t > deadline ? NaN : 1] }, options);
    reach(time * TICKS, Infinity);
    integrator.lookAhead(Infinity);
    deadline = Infinity;
    integrator.restart(time * TICKS, x);
    reach(3 * TICKS);
    expect(x[0]).toBeCloseTo(3, 9);
  });

  test('never evaluates past the barrier', () => {
    let latest = 0;
    const { integrator } = start({ x0: [0], f: (t) => [Math.cos((latest = Math.max(latest, t)))] }, options);
    for (let tick = 0; tick < TICKS; integrator.commit(tick)) tick = integrator.lookAhead(Infinity, TICKS).tick;
    expect(latest).toBeCloseTo(1, 12);
  });

  test('gives the polynomial of a state', () => {
    const { integrator, x, reach } = start({ x0: [0], f: (t) => [Math.cos(t)] }, { solver });
    reach(TICKS);
    const polynomial = integrator.polynomialAt(TICKS, 0);
    expect(polynomial[0]).toBeCloseTo(x[0], 12);
    expect(polynomial[1]).toBeCloseTo(Math.cos(1), 3);
    if (!solver.endsWith('1')) expect(evaluate(polynomial, 0.01) - x[0]).toBeCloseTo(Math.sin(1.01) - Math.sin(1), 6);
  });

  test('wastes a bounded amount of work on each of many inputs', () => {
    const { integrator, x, reach } = start({ x0: [0, 1], f: (t, [a, b]) => [b, -a] }, options, 1000);
    for (let input = 1; input <= 1000; input++) {
      reach(input * 1e5, Infinity);
      integrator.restart(input * 1e5, x);
    }
    expect(integrator.statistics.steps).toBeLessThan(20 * 1000);
  });
});

test('a model that is left alone pauses only a few times in thousands of steps', () => {
  const { steps, pauses } = drive({ x0: [0, 1], f: (t, [x, v]) => [v, -x] }, {}, 1000);
  expect(steps).toBeGreaterThan(5000);
  expect(pauses).toBeLessThan(10);
});

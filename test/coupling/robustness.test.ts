import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import { fixed, fmu, FULL, input, lag, output, parameter, PLAIN, scenarioOf, source, state, worst } from './cases.js';
import { errorOf, randomCut, randomSystem } from './linear-systems.js';

const quiet = { onWarning() {} };
const last = (pairs) => pairs.at(-1)[1];

describe.each([
  ['held', PLAIN],
  ['polynomial', FULL],
])('a %s input', (_, capabilities) => {
  const extremes = async (expression, range) => {
    const models = { s: source(expression), sum: lag(capabilities, range) };
    const record = ['sum.least', 'sum.most'];
    const { of, summary } = await simulate(
      scenarioOf(models, ['s.y > sum.u'], { step: 0.1 }, { stop: 4, record }),
      quiet,
    );
    return { least: last(of('sum.least')), most: last(of('sum.most')), warnings: summary.warnings };
  };

  test.each([
    't > 1.03',
    't >= 1',
    'fmin(t / 1.03, 1)',
    'fmin(t, 1)',
    'fmax(0, fmin(1.5 * sin(3 * t), 1))',
    'fabs(fmod(t, 2) - 1)',
  ])('does not overshoot %s', async (expression) => {
    const { least, most } = await extremes(expression);
    expect(least).toBeGreaterThan(-1e-9);
    expect(most).toBeLessThan(1 + 1e-9);
  });

  test('is kept in its range, with a warning if its source leaves it', async () => {
    const { most, warnings } = await extremes('t', { min: 0, max: 2 });
    expect(most).toBe(2);
    expect(warnings).toMatchObject([{ model: 'sum', message: expect.stringMatching(/s\.y -> sum\.u.*maximum of 2/) }]);
  });

  test('stays in its range where it is predicted', async () => {
    // Each decays toward 0 so fast that a straight line would pass it. The FMUs refuse a negative input.
    const model = (x) => ({ file: lag(capabilities, { min: 0 }), parameters: { x, a: -12, b: 0.5 } });
    const scenario = scenarioOf({ a: model(1), b: model(2) }, ['a.x > b.u', 'b.x > a.u'], { step: 0.2 }, { stop: 2 });
    expect(last((await simulate(scenario, quiet)).of('a.x'))).toBeCloseTo(0, 4);
  });
});

describe.each([
  ['held inputs', PLAIN, 'cs'],
  ['input derivatives', FULL, 'cs'],
  ['fixed steps', fixed(0.1), 'cs'],
  ['a solver on one side', FULL, 'me'],
])('two tightly coupled masses with %s', (_, capabilities, kind) => {
  // Heated from rest, so that no fast transient gives them away. Their sum is 1 - exp(-t).
  const masses = (k) => {
    const mass = (c) => ({ file: lag(capabilities), parameters: { a: -k - 1, b: k, c } });
    const models = { a: { ...mass(1), interface: kind }, b: mass(0) };
    return scenarioOf(models, ['a.x > b.u', 'b.x > a.u'], { step: 0.1 }, { stop: 10 });
  };

  test.each([20, 1000])('stay bounded, and are right or told (%d per second)', async (k) => {
    const { of, summary } = await simulate(masses(k), quiet);
    const exact = (t) => (1 - Math.exp(-t)) / 2 + (1 - Math.exp(-(2 * k + 1) * t)) / (4 * k + 2);
    expect(worst(of('a.x'), (x) => x)).toBeLessThan(0.6);
    expect(summary.warnings.length > 0 || worst(of('a.x'), (x, t) => x - exact(t)) < 0.005).toBe(true);
  });

  test.each([3, 10, 30, 100, 1000])(
    'stay bounded where one computes the flow between them (%d per second)',
    async (k) => {
      const variables = { u: input(), k: parameter(1), x: state(1), flow: output };
      const description = {
        coSimulation: capabilities,
        solverStep: 1e-3,
        variables,
        dependencies: { flow: ['x', 'u'] },
      };
      const hot = fmu('hot', description, 'm->flow = m->k * (m->x - m->u); m->der_x = -m->flow;');
      const models = { hot: { file: hot, interface: kind, parameters: { k } }, cold: lag(capabilities) };
      const scenario = scenarioOf(models, ['hot.flow > cold.u', 'cold.x > hot.u'], { step: 0.1 }, { stop: 10 });
      const [coupled, held] = [await simulate(scenario, quiet), await simulate(scenario, { coupling: 'hold' })];
      const error = ({ of }) => worst(of('cold.x'), (x, t) => x - (1 - Math.exp(-2 * k * t)) / 2);
      expect(error(coupled)).toBeLessThanOrEqual(1.001 * error(held));
      expect(coupled.summary.warnings.length > 0 || error(coupled) < 0.01).toBe(true);
    },
  );
});

test.each([
  ['auto', 60],
  [{ tolerance: 1e-3 }, 15],
])(
  'a random linear system is close to its matrix exponential, or warned of (%j)',
  async (coupling, numRuns) => {
    let right = 0;
    const draws = fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat(2 ** 30 - 1))));
    const property = fc.asyncProperty(draws, fc.constantFrom(0.01, 0.02, 0.05, 0.1, 0.25), async (stream, step) => {
      const random = () => stream.next().value / 2 ** 30;
      const system = randomSystem(random);
      const scenario = { ...randomCut(system, random, step), stop: 3, coupling };
      const { of, summary } = await simulate(scenario, quiet);
      if (summary.warnings.length > 0) return;
      expect(errorOf(system, step, scenario.record.map(of))).toBeLessThan(0.02);
      right++;
    });
    await fc.assert(property, { seed: 1, numRuns });
    expect(right).toBeGreaterThan(numRuns / 3);
  },
  300_000,
);

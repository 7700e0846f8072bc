import { describe, expect, test } from 'vitest';
import { chooseTolerance } from '../../plugins/fmu/model/choices.js';
import { simulate } from '../support/simgate.js';
import {
  block,
  fixed,
  FULL,
  lag,
  mostSteps,
  oscillator,
  PLAIN,
  predatorAndPrey,
  quarterCar,
  SAVING,
  scenarioOf,
  source,
  WITH_DERIVATIVES,
  worst,
} from './cases.js';

const quiet = { onWarning() {} };

async function measure(system, capabilities, common, options = {}) {
  const { of, events, summary } = await simulate(system.scenario(capabilities, common), { ...quiet, ...options });
  return { error: system.error(of), steps: mostSteps(events), summary, warnings: summary.warnings };
}

describe('with default options', () => {
  test.each([undefined, 'rk45', 'cvode', 'qss2', 'qss3'])('model exchange keeps an oscillator (%s)', async (solver) => {
    const { error, warnings } = await measure(oscillator, FULL, { interface: 'me', solver });
    expect(error).toBeLessThan(1e-4);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['predator and prey', predatorAndPrey, PLAIN, 0.1, 1e-4],
    ['predator and prey with fixed steps', predatorAndPrey, fixed(0.1), 0.1, 5e-3],
    ['the quarter car', quarterCar, PLAIN, 0.001, 1e-4],
  ])('%s needs neither saved state nor derivatives', async (_, system, capabilities, step, bound) => {
    const { error, warnings } = await measure(system, capabilities, { step });
    expect(error).toBeLessThan(bound);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['second without input derivatives', PLAIN, 1.9],
    ['third with them', WITH_DERIVATIVES, 2.9],
  ])('the order is at least the %s', async (_, capabilities, order) => {
    // x' = -x + sin t
    const error = async (step) => {
      const models = { sine: source('sin(t)'), lag: { file: lag(capabilities), parameters: { a: -1 } } };
      const { of } = await simulate(scenarioOf(models, ['sine.y > lag.u'], { step }, { stop: 8 }), quiet);
      return worst(of('lag.x'), (x, t) => x - (Math.sin(t) - Math.cos(t) + Math.exp(-t)) / 2);
    };
    expect(Math.log2((await error(0.1)) / (await error(0.05)))).toBeGreaterThan(order);
  });

  test('a ramp is integrated exactly', async () => {
    const { of } = await simulate(
      scenarioOf({ ramp: source('t'), sum: lag() }, ['ramp.y > sum.u'], { step: 0.25 }, { stop: 2 }),
    );
    expect(worst(of('sum.x'), (x, t) => x - (t * t) / 2)).toBeLessThan(1e-12);
  });

  test('FMUs with different steps, time units and interfaces work together', async () => {
    const models = {
      x: { file: lag(PLAIN), step: 0.03, parameters: { x: 1 } },
      v: { file: lag(FULL), step: 0.05, interface: 'me', timeUnit: '1min', parameters: { b: -60 } },
    };
    const { of, summary } = await simulate(scenarioOf(models, ['x.x > v.u', 'v.x > x.u'], {}, { stop: 6 }));
    expect(of('x.x')).toHaveLength(201);
    expect(of('v.x')).toHaveLength(121);
    expect(worst(of('x.x'), (x, t) => x - Math.cos(t))).toBeLessThan(1e-3);
    expect(summary.warnings).toEqual([]);
  });

  test('the order in which the models are declared does not matter', async () => {
    const scenario = predatorAndPrey.scenario(PLAIN, { step: 0.5 });
    const reversed = { ...scenario, models: Object.fromEntries(Object.entries(scenario.models).reverse()) };
    const [first, second] = [await simulate(scenario, quiet), await simulate(reversed, quiet)];
    expect(second.of('prey.n')).toEqual(first.of('prey.n'));
  });
});

describe('with a tolerance', () => {
  const coupling = { tolerance: 1e-4 };

  test.each([PLAIN, SAVING])("predator and prey take a tenth of MasterSim's steps", async (capabilities) => {
    const { error, steps } = await measure(predatorAndPrey, capabilities, { step: 1 }, { coupling });
    expect(error).toBeLessThan(1e-3);
    expect(steps).toBeLessThan(2600);
  });

  test.each([
    [1e-4, 0.05],
    [1e-5, 0.05],
    [1e-4, 0.01],
  ])('the quarter car takes under 1,000 steps, rejected ones counted (%d, %d)', async (tolerance, step) => {
    const { error, steps } = await measure(quarterCar, FULL, { step }, { coupling: { tolerance } });
    expect(error).toBeLessThan(tolerance);
    expect(steps).toBeLessThan(1000);
  });

  test('a step across a jump is rejected where state is saved', async () => {
    const models = { jump: source('t > 1.2345', SAVING), sum: lag(SAVING) };
    const { of } = await simulate(scenarioOf(models, ['jump.y > sum.u'], { step: 1 }, { stop: 3, coupling }));
    expect(of('sum.x').map(([time]) => time)).toEqual([0, 1, 2, 3]);
    expect(worst(of('sum.x'), (x, t) => x - Math.max(0, t - 1.2345))).toBeLessThan(1e-4);
  });
});

describe('the estimate', () => {
  test('of a large error is told, with the link and what to set', async () => {
    const { error, warnings } = await measure(oscillator, PLAIN, { step: 0.5 });
    expect(error).toBeGreaterThan(0.01);
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toMatch(/coupling error on [xv]\.x -> [xv]\.u.*shorter step.*tolerance/);
  });

  test('is kept for each link, and is near the true error', async () => {
    const { error, summary } = await measure(oscillator, FULL, { step: 0.1 });
    const estimate = Math.max(...summary.links.map(({ couplingError }) => couplingError));
    expect(Math.abs(Math.log10(estimate / error))).toBeLessThan(0.5);
  });

  test('sees that a fast receiver lags by half a step', async () => {
    const models = { sine: source('sin(t)'), fast: { file: lag(), parameters: { a: -500, b: 500 } } };
    const { of, summary } = await simulate(scenarioOf(models, ['sine.y > fast.u'], { step: 0.1 }, { stop: 10 }), quiet);
    expect(worst(of('fast.x'), (x, t) => x - Math.sin(t))).toBeGreaterThan(0.04);
    expect(summary.warnings).toHaveLength(1);
  });

  test('is quiet about a jump through a gain, which keeps no memory of it', async () => {
    const models = { jump: source('t > 0.45'), gain: block() };
    const { summary } = await simulate(scenarioOf(models, ['jump.y > gain.u'], { step: 0.2 }, { stop: 1 }));
    expect(summary.warnings).toEqual([]);
  });
});

test('hold passes each value on after a step, as the first release did', async () => {
  const { of, summary } = await simulate(oscillator.scenario(PLAIN, { step: 0.1 }, 5), { coupling: 'hold' });
  // Explicit Euler.
  const expected = (t) => Math.hypot(1, 0.1) ** (t / 0.1) * Math.cos((t / 0.1) * Math.atan(0.1));
  expect(worst(of('x.x'), (x, t) => x - expected(t))).toBeLessThan(1e-12);
  expect(summary.warnings).toEqual([]);
});

test("a coupled FMU's own solver gets a finer tolerance than it declares", () => {
  const traits = { hasSolver: false, instance: { description: { defaultExperiment: { tolerance: 1e-4 } } } };
  const couplings = [undefined, { method: 'auto' }, { method: 'auto', tolerance: 1e-6 }];
  expect(couplings.map((coupling) => chooseTolerance(traits, coupling))).toEqual([1e-4, 1e-7, 1e-8]);
});

import { describe, expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { block, fmu, FULL, input, lag, output, PLAIN, SAVING, scenarioOf, source, state, worst } from './cases.js';

const last = (pairs) => pairs.at(-1)[1];
const times = (pairs) => pairs.map(([time]) => time);

describe.each([
  ['co-simulation', 'cs', 'cs', 1e-5],
  ['model exchange', 'me', 'me', 1e-6],
  ['co-simulation that feeds a solver', 'cs', 'me', 1e-5],
  ['a solver that feeds co-simulation', 'me', 'cs', 1e-5],
])('in %s', (_, first, second, bound) => {
  test('a state event fires once at each crossing', async () => {
    const events = [{ when: 'x >= 0.5', emit: { at: 'x' } }];
    const models = {
      x: { file: lag(FULL), interface: first, parameters: { x: 1 } },
      v: { file: lag(FULL), interface: second, parameters: { b: -1 }, events },
    };
    const { of, summary } = await simulate(
      scenarioOf(models, ['x.x > v.u', 'v.x > x.u'], { step: 0.02 }, { stop: 11 }),
    );
    const expected = [(7 * Math.PI) / 6, (19 * Math.PI) / 6];
    expect(times(of('v.at'))).toEqual(expected.map((time) => expect.closeTo(time, -Math.log10(2 * bound))));
    expect(summary.warnings).toEqual([]);
  });

  test('a condition on feedthrough fires once', async () => {
    const models = {
      s: { plugin: 'schedule', events: [{ at: 0, port: 'u', value: 1 }] },
      rise: { file: lag(FULL), interface: first, parameters: { a: -1 } },
      gain: { file: block(undefined, FULL), interface: second, events: [{ when: 'y > 0.5', emit: { at: 'y' } }] },
    };
    const { of } = await simulate(scenarioOf(models, ['s.u > rise.u', 'rise.x > gain.u'], { step: 0.05 }, { stop: 1 }));
    expect(times(of('gain.at'))).toEqual([expect.closeTo(Math.LN2, 4)]);
  });

  test('a discrete input acts on its tick, and its jump passes down the links', async () => {
    const valve = fmu(
      'valve',
      { variables: { open: { causality: 'input', type: 'boolean', start: false }, y: output } },
      'm->y = m->open;',
    );
    const models = {
      s: { plugin: 'schedule', events: [{ at: 0.333, port: 'open', value: true }] },
      valve: { file: valve, interface: first },
      gain: { file: block('2 * u'), interface: second },
      sum: { file: lag(), interface: second },
    };
    const links = ['s.open > valve.open', 'valve.y > gain.u', 'gain.y > sum.u'];
    const { of, summary } = await simulate(scenarioOf(models, links, { step: 0.5 }, { stop: 1 }));
    expect(of('gain.y')).toEqual([
      [0, 0],
      [0.333, 2],
      [0.5, 2],
      [1, 2],
    ]);
    expect(of('sum.x')).toEqual([0, 0.5, 1].map((t) => [t, expect.closeTo(2 * Math.max(0, t - 0.333), 9)]));
    expect(summary.warnings).toEqual([]);
  });

  test('an FMU that ends keeps its outputs, and that is told', async () => {
    const ending = fmu(
      'ending',
      { variables: { x: state() }, indicators: 1 },
      'm->der_x = 1; m->indicators[0] = m->x - 0.5001;',
      'void update(Model *m) { m->terminate = m->x > 0.5001; }',
    );
    const models = { ending: { file: ending, interface: first }, sum: { file: lag(), interface: second } };
    const scenario = scenarioOf(models, ['ending.x > sum.u'], { step: 0.01 }, { stop: 2 });
    const { of, summary } = await simulate(scenario, { onWarning() {}, onLog() {} });
    expect(last(of('sum.x'))).toBeCloseTo(0.125 + 0.75, 3);
    expect(summary.warnings).toMatchObject([
      { model: 'ending', message: expect.stringMatching(/keep their last values/) },
    ]);
  });
});

test('an event is located even if its source saves no state', async () => {
  const models = {
    ramp: source('t', PLAIN),
    sum: { file: lag(SAVING), events: [{ when: 'x >= 0.3', emit: { at: 'x' } }] },
  };
  const { of } = await simulate(scenarioOf(models, ['ramp.y > sum.u'], { step: 0.25 }, { stop: 1 }));
  expect(times(of('sum.at'))).toEqual([expect.closeTo(Math.sqrt(0.6), 8)]);
});

describe('sampleInputs', () => {
  // One sample for each call, whatever its length, as hand-written controllers often are.
  const controller = inlineFmu(
    'controller',
    {
      strict: true,
      modelExchange: false,
      variables: { u: input(), y: { ...output, start: 0 }, calls: { ...output, start: 0 } },
    },
    'void compute(Model *m) {} bool accept_step(Model *m, double size) { m->calls++; m->y += 0.1 * m->u; return true; }',
  );
  const sampled = (step, entry) =>
    scenarioOf(
      { s: { file: source('t'), step }, pi: { file: controller, step: 0.1, ...entry } },
      ['s.y > pi.u'],
      {},
      { stop: 1 },
    );

  test.each([0.001, 0.03, 0.25])(
    'steps an FMU at its own points, with the inputs of those times (%d)',
    async (step) => {
      const { of, summary } = await simulate(sampled(step, { sampleInputs: true }));
      expect([last(of('pi.calls')), last(of('pi.y'))]).toEqual([10, expect.closeTo(0.45, 12)]);
      expect(summary.warnings).toEqual([]);
    },
  );

  test.each([0.001, 0.1])('is suggested for an FMU that counts its steps (%d)', async (step) => {
    const { summary } = await simulate(sampled(step), { onWarning() {} });
    expect(summary.warnings).toContainEqual({ model: 'pi', message: expect.stringMatching(/sampleInputs: true/) });
  });

  test('is suggested for an FMU that holds its outputs between steps', async () => {
    const run = (entry) => {
      const models = { stairs: { file: source('floor(10 * t + 1e-6) / 10'), ...entry }, sum: lag() };
      return simulate(scenarioOf(models, ['stairs.y > sum.u'], { step: 0.1 }, { stop: 3 }), { onWarning() {} });
    };
    expect((await run({})).summary.warnings[0].message).toMatch(/"stairs" holds its output.*sampleInputs: true/);
    const { of, summary } = await run({ sampleInputs: true });
    expect(last(of('sum.x'))).toBeCloseTo((0.01 * 29 * 30) / 2, 9);
    expect(summary.warnings).toEqual([]);
  });

  test('holds the outputs too, in a loop with a plant', async () => {
    const models = {
      plant: { file: lag(), step: 0.03, parameters: { x: 1, b: -1 } },
      pi: { file: controller, step: 0.1, sampleInputs: true },
    };
    const { of, summary } = await simulate(scenarioOf(models, ['plant.x > pi.u', 'pi.y > plant.u'], {}, { stop: 3 }));
    let [x, y] = [1, 0];
    for (let k = 0; k < 30; k++) [x, y] = [x - 0.1 * y, y + 0.1 * x];
    expect(last(of('plant.x'))).toBeCloseTo(x, 9);
    expect(summary.warnings).toEqual([]);
  });
});

test('ports that are declared discrete can be coupled as continuous', async () => {
  const discrete = { variability: 'discrete' };
  const half = (b, x) =>
    fmu(
      'half',
      {
        coSimulation: PLAIN,
        variables: { u: input(discrete), x: { state: true, start: x }, y: { ...output, ...discrete } },
      },
      `m->der_x = ${b} * m->u; m->y = m->x;`,
    );
  const run = (continuous) => {
    const scenario = scenarioOf({ x: half(1, 1), v: half(-1, 0) }, ['x.y > v.u', 'v.y > x.u'], {
      step: 0.05,
      continuous,
    });
    return simulate({ ...scenario, stop: 6 }, { onWarning() {} });
  };
  for (const continuous of [true, ['u', 'y']]) {
    const { of, summary } = await run(continuous);
    expect(worst(of('x.y'), (x, t) => x - Math.cos(t))).toBeLessThan(1e-3);
    expect(summary.warnings).toEqual([]);
  }
  expect((await run(undefined)).summary.warnings[0].message).toMatch(/continuous: true/);
});

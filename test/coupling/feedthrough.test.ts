import { describe, expect, test } from 'vitest';
import { check } from 'simgate';
import { simulate } from '../support/simgate.js';
import {
  block,
  fixed,
  fmu,
  FULL,
  input,
  lag,
  mostSteps,
  output,
  PLAIN,
  SAVING,
  scenarioOf,
  source,
  worst,
} from './cases.js';

const KINDS = [
  ['plain co-simulation', { capabilities: PLAIN }],
  ['input derivatives', { capabilities: FULL }],
  ['no declared dependencies', { capabilities: PLAIN, more: { dependencies: {} } }],
  ['model exchange', { capabilities: FULL, common: { interface: 'me' } }],
  ['fixed steps', { capabilities: { ...fixed(0.1), canGetAndSetFMUstate: true } }],
];
const gain = ({ capabilities, more }, k, c = 0) => ({
  file: block(undefined, capabilities, more),
  parameters: { k, c },
});

describe.each(KINDS)('with %s', (_, kind) => {
  const common = { step: 0.1, ...kind.common };
  const gains = { c: gain(kind, 2), b: gain(kind, 3), a: gain(kind, 5) };
  const chain = ['b.y > c.u', 'a.y > b.u', 's.y > a.u'];

  test('a source arrives through three gains in the same instant', async () => {
    const { of, summary } = await simulate(
      scenarioOf({ ...gains, s: source('sin(3 * t) + 1') }, chain, common, { stop: 2 }),
    );
    expect(of('c.y')).toHaveLength(21);
    expect(worst(of('c.y'), (y, t) => y - 30 * (Math.sin(3 * t) + 1))).toBeLessThan(1e-6);
    expect(summary.warnings).toEqual([]);
  });

  test('a loop that does not contract is solved at every point', async () => {
    const models = { e: block('t - u', kind.capabilities, kind.more), f: gain(kind, 2) };
    const { of, summary } = await simulate(scenarioOf(models, ['e.y > f.u', 'f.y > e.u'], common, { stop: 3 }));
    expect(of('e.y')).toHaveLength(31);
    expect(worst(of('e.y'), (e, t) => e - t / 3)).toBeLessThan(1e-8);
    expect(summary.warnings).toEqual([]);
  });

  test('a nonlinear loop around a state is solved', async () => {
    // e + e³ = x + x³ makes e = x, so x' = -x.
    const models = {
      e: block('v + v * v * v - u', kind.capabilities, kind.more),
      cube: block('u * u * u', kind.capabilities, kind.more),
      plant: { file: lag(kind.capabilities), parameters: { x: 3, b: -1 } },
    };
    const links = ['e.y > cube.u', 'cube.y > e.u', 'plant.x > e.v', 'e.y > plant.u'];
    const { of } = await simulate(scenarioOf(models, links, common, { stop: 2 }), { onWarning() {} });
    const speeds = new Map(of('plant.x'));
    expect(worst(of('e.y'), (e, t) => e - speeds.get(t))).toBeLessThan(1e-7);
    if (_ !== 'fixed steps') expect(worst(of('plant.x'), (x, t) => x - 3 * Math.exp(-t))).toBeLessThan(0.03);
  });
});

describe('an input from another kind of model', () => {
  const kind = { capabilities: PLAIN };
  const s = { plugin: 'schedule', events: [0.2, 0.35].map((at) => ({ at, port: 'y', value: at })) };
  const lastOfEachTime = (pairs) => [...new Map(pairs)];

  test.each(['cs', 'me'])('shows at the end of a chain, at the point at which it comes (%s)', async (kind_) => {
    const models = { s, a: gain(kind, 5), b: gain(kind, 2) };
    const common = { step: 0.2, interface: kind_ };
    const { of } = await simulate(
      scenarioOf(models, ['s.y > a.u', 'a.y > b.u'], common, { stop: 0.4, record: ['b.y'] }),
    );
    expect(lastOfEachTime(of('b.y'))).toEqual([
      [0, 0],
      [0.2, 2],
      [0.4, 3.5],
    ]);
  });

  test.each([1, 2])('comes before the point with waitForInputs (%d FMUs)', async (count) => {
    const models = { s, a: { ...gain(kind, 5), waitForInputs: true }, ...(count > 1 && { b: gain(kind, 1) }) };
    const links = ['s.y > a.u', 'a.y > b.u'].slice(0, count);
    const { of } = await simulate(scenarioOf(models, links, { step: 0.2 }, { stop: 0.4 }));
    expect(of(count > 1 ? 'b.y' : 'a.y')).toEqual([
      [0, 0],
      [0.2, 1],
      [0.4, 1.75],
    ]);
  });
});

describe('an algebraic loop', () => {
  const pair = (e, f, common = { step: 0.1 }) => scenarioOf({ e, f }, ['e.y > f.u', 'f.y > e.u'], common, { stop: 3 });

  test('takes fewer steps with directional derivatives', async () => {
    const run = (more) => {
      const scenario = pair(block('2 + 8 * sin(3 * t) - u', PLAIN, more), block('u * u * u', PLAIN, more));
      return simulate({ ...scenario, record: ['e.y', 'e.steps', 'f.steps'] });
    };
    const [without, given] = [await run({}), await run({ providesDirectionalDerivative: true })];
    expect(worst(given.of('e.y'), (e, t) => e + e ** 3 - 2 - 8 * Math.sin(3 * t))).toBeLessThan(1e-6);
    expect(mostSteps(given.events)).toBeLessThan(mostSteps(without.events));
  });

  test('may run from an FMU back to itself, through the operations of its link', async () => {
    const links = [['e.y > e.u', { operations: [{ scale: 4, offset: 1 }] }]];
    const { of } = await simulate(scenarioOf({ e: block('t - u') }, links, { step: 0.5 }, { stop: 2 }));
    expect(worst(of('e.y'), (e, t) => e - (t - 1) / 5)).toBeLessThan(1e-9);
  });

  test('with no solution at the start is named by check', async () => {
    await expect(check(pair(block('u + 1'), block('u')))).rejects.toThrow(
      /algebraic loop .*e\.y -> f\.u.* no solution/,
    );
  });

  test('that loses its solution is named with the time', async () => {
    // e = e² + t has none beyond t = 1/4.
    await expect(simulate(pair(block('u + t'), block('u * u')))).rejects.toThrow(
      /at 0\.3 s.*f\.y -> e\.u.*no solution/,
    );
  });

  test('through an FMU that can try no inputs is refused by check', async () => {
    await expect(check(pair(block('t - u', fixed(0.1)), block('2 * u', SAVING)))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/model "e".*algebraic loop .*f\.y -> e\.u.*neither vary its step nor save/),
    });
  });

  test('is solved for FMUs that pass over very short steps', async () => {
    const lazy = (expression) =>
      fmu(
        'lazy',
        { coSimulation: PLAIN, variables: { u: input(), y: output, last: {} } },
        `if (m->time == 0 || m->time - m->last > 1e-11) { m->y = ${expression}; m->last = m->time; }`,
      );
    const { of } = await simulate(pair(lazy('m->time - m->u'), lazy('2 * m->u')));
    expect(worst(of('e.y'), (e, t) => e - t / 3)).toBeLessThan(1e-6);
  });
});

test.each([
  ['sum', (t) => 1 + 2 * t],
  ['mean', (t) => (1 + 2 * t) / 2],
  ['min', (t) => Math.min(1, 2 * t)],
  ['max', (t) => Math.max(1, 2 * t)],
])('links that combine by %s add no delay', async (combine, expected) => {
  const models = { one: source('1'), ramp: source('2 * t'), gain: block() };
  const links = ['one', 'ramp'].map((name) => [`${name}.y > gain.u`, { combine }]);
  const { of } = await simulate(scenarioOf(models, links, { step: 0.2 }, { stop: 1 }));
  expect(worst(of('gain.y'), (y, t) => y - expected(t))).toBeLessThan(1e-9);
});

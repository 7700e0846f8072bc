import { atomic, hybrid, settled, stepped } from 'simgate';
import { describe, expect, it } from 'vitest';
import { simulate } from '../support/simgate.js';
import { links, source } from './models.js';

const DAY = 86400;
const isOpen = (time) => time % DAY >= 8 * 3600 && time % DAY < 18 * 3600;

/** Runs the plugin as model m, with these [time, value] on its input x. */
async function run(plugin, inputs = [], more = {}, entry = {}) {
  const models = { m: { plugin, ...entry } };
  if (inputs.length > 0) models.s = source(...inputs.map(([time, value]) => [time, 'x', value]));
  const scenario = { stop: 5, models, links: inputs.length > 0 ? links(['s.x', 'm.x']) : [], ...more };
  const { of, summary } = await simulate(scenario, { onWarning() {} });
  return { of, warnings: summary.warnings.map(({ message }) => message) };
}

const [x, y] = [{ inputs: { x: 'number' } }, { outputs: { y: 'number' } }];
const ramp = { state: { level: 0 }, derivatives: { level: () => 1 } };
const copy = { ...x, ...y, period: 1, step: (_, { x = 0 }, { emit }) => emit('y', x) };
const ONE = [[0.5, 1]];
const CROWD = [1, 2, 3].map((value) => [0.5, value]);

describe('one warning tells of', () => {
  const thermostat = (room) => ((room.heats = room.T < 20), room.heats ? 1 : 0);
  it.each([
    ['a step that returns its output', stepped({ ...y, period: 1, step: () => 7 }), [], /step returned 7.*emit\('y'/],
    ['an output that is returned', atomic({ ...y, timeAdvance: () => 1, output: () => 7 }), [], /output returned 7/],
    ['an answer that is returned', atomic({ ...x, ...y, external: () => 7 }), ONE, /external returned 7/],
    ['inputs with no external', atomic(x), [...ONE, [2, 2]], /input "x" is dropped.*"external"/],
    ['the same in a hybrid model', hybrid({ ...x, ...ramp }), ONE, /input "x" is dropped/],
    ['an output with no time advance', atomic({ ...y, output() {} }), [], /output is never called.*timeAdvance/],
    ['a misspelt key of a port', atomic({ outputs: { y: { type: 'number', units: 'm' } } }), [], /"units".*"unit"/],
    ['an initial output', atomic({ outputs: { y: { type: 'number', initial: 1 } } }), [], /initial has no effect/],
    ['a period with no signals', hybrid({ ...ramp, period: 1 }), [], /period has no effect/],
    ['a tolerance that is too fine', hybrid({ ...ramp, tolerance: 1e-20 }), [], /1e-14 is used/],
    ['a step that reads an unlinked input', stepped(copy), [], /"x" has no link and no initial value/],
    ['the same in a settled group', settled({ models: { a: stepped(copy) }, inputs: { x: 'a.x' } }), [], /no link/],
    ['an unlinked signal', hybrid({ inputs: { x: 'signal' } }), [], /"x" has no link.*reads 0/],
    ['values that a step loses', stepped(copy), CROWD, /"x" got 3 values at once.*combine/],
    ['a number that goes stale', hybrid({ ...ramp, ...y, signals: { y: (s) => s.level } }), [], /"y" changes.*period/],
    [
      'a derivative that changes the state',
      hybrid({ state: { T: 19, heats: true }, derivatives: { T: thermostat } }),
      [],
      /changes "heats".*guard/,
    ],
  ])('%s', async (_, plugin, inputs, message) => {
    expect((await run(plugin, inputs)).warnings).toEqual([expect.stringMatching(message)]);
  });
});

it.each([
  ['a step that leaves an unlinked input alone', stepped({ ...x, period: 1, step() {} }), []],
  ['a step that reads all its values', stepped({ ...x, period: 1, step: (_, __, c) => c.received.x.length }), CROWD],
  ['a fed member', settled({ models: { a: stepped(copy) }, inputs: { x: 'a.x' } }), ONE],
  ['an assignment', atomic({ ...x, ...y, state: { last: 0 }, external: (s, bag) => (s.last = bag.x[0]) }), ONE],
  ['a number that only transitions change', hybrid({ ...ramp, ...y, signals: { y: () => 3 } }), []],
])('nothing is said of %s', async (_, plugin, inputs) => {
  expect((await run(plugin, inputs)).warnings).toEqual([]);
});

it('refuses a part that is no function, and a lookahead that is no time', async () => {
  expect(() => atomic({ timeAdvance: 1 })).toThrow('timeAdvance must be a function, not 1');
  await expect(run(atomic({ lookahead: 'soon' }))).rejects.toThrow("the lookahead is 'soon'");
});

it("reads a maxStep with a unit in the model's own time unit", async () => {
  const times = [];
  const derivatives = { level: (_, { time }) => (times.push(time), 1) };
  await run(
    hybrid({ ...ramp, derivatives, maxStep: '1min', checkSteps: false }),
    [],
    { stop: '10h' },
    { timeUnit: 'h' },
  );
  times.sort((a, b) => a - b);
  expect(Math.max(...times.slice(1).map((time, i) => time - times[i]))).toBeLessThan(1 / 60);
});

describe('office hours', () => {
  const days = (count) => ({ stop: count * DAY });

  it('are added up for 100 days', async () => {
    const derivatives = { level: (_, { time }) => (isOpen(time) ? 1 / 3600 : 0) };
    const Office = hybrid({ ...ramp, ...y, derivatives, signals: { y: (s) => s.level }, period: 100 * DAY });
    const { of, warnings } = await run(Office, [], days(100));
    expect([of('m.y').at(-1), warnings]).toEqual([[100 * DAY, expect.closeTo(1000, 2)], []]);
  });

  it('fire a guard each day', async () => {
    const guards = { opens: { when: (_, { time }) => isOpen(time), fire: (_, { emit }) => emit('y', 1) } };
    const { of, warnings } = await run(hybrid({ ...y, guards }), [], days(1000));
    expect(of('m.y')).toEqual(Array.from({ length: 1000 }, (_, day) => [day * DAY + 8 * 3600, 1]));
    expect(warnings).toEqual([]);
  });

  it.each([
    ['time', (_, { time }) => Number(isOpen(time))],
    ['a state', ({ level }) => Number(isOpen(level))],
  ])('in a signal of %s are sent each day', async (_, signal) => {
    const { of, warnings } = await run(
      hybrid({ ...ramp, outputs: { y: 'signal' }, signals: { y: signal } }),
      [],
      days(1000),
    );
    const openings = of('m.y').filter(([, value]) => value === 1);
    expect(new Set(openings.map(([time]) => Math.round(time / 3600))).size).toBe(1000);
    expect(warnings).toEqual([]);
  });
});

describe('a guard with no other event', () => {
  const alarm = (when) => ({ ...y, guards: { g: { when, fire: (_, { emit }) => emit('y', 1) } } });

  it.each([({ level }) => level - 5, ({ level }) => level > 5, ({ level }) => level >= 5, (_, { time }) => time - 5])(
    'fires at the stop time: %s',
    async (when) => {
      const { of, warnings } = await run(hybrid({ ...ramp, ...alarm(when) }));
      expect([of('m.y'), warnings]).toEqual([[[5, 1]], []]);
    },
  );

  it('is told of if it only just stays false', async () => {
    const swing = { state: { x: 0, v: 1 }, derivatives: { x: ({ v }) => v, v: ({ x }) => -x } };
    const { warnings } = await run(hybrid({ ...swing, ...alarm(({ x }) => x - 1 - 1e-7) }));
    expect(warnings).toEqual([expect.stringMatching(/g turns back within the solver's error/)]);
  });
});

import { atomic, hybrid, settled, stepped } from 'simgate';
import { describe, expect, it } from 'vitest';
import Oven from '../../examples/baking-oven/oven.js';
import { Half, Sum } from '../../examples/settled-sum/loop.js';
import { simulate } from '../support/simgate.js';
import { everyOrder, example, links, source } from './models.js';

/** Answers each bag on x with what `answer` makes of it, unless that is undefined. */
const mealy = (answer) =>
  atomic({
    inputs: { x: 'any' },
    outputs: { y: 'any' },
    external(_, { x }, context) {
      for (const value of [answer(x, context) ?? []].flat()) context.emit('y', value);
    },
  });
const Relay = mealy((x) => x);

/** Feeds the group these [time, port, value], and returns the same of what leaves it. */
async function outside(group, events, { stop = 2, parameters } = {}) {
  const ports = [...new Set(events.map(([, port]) => port))];
  const run = await simulate({
    stop,
    models: { ...(events.length > 0 && { s: source(...events) }), g: { plugin: settled(group), parameters } },
    links: ports.map((port) => ({ from: `s.${port}`, to: `g.${port}` })),
  });
  return run.events.filter(({ model }) => model === 'g').map(({ time, port, value }) => [time, port, value]);
}

async function expectInEveryOrder(group, events, expected, options) {
  for (const order of everyOrder(group)) {
    for (const inputs of [events, events.toReversed().toSorted(([a], [b]) => a - b)]) {
      expect(await outside(order, inputs, options)).toEqual(expected);
    }
  }
}

describe("the thesis's cases, in every order:", () => {
  const sum = (start, feedback) => ({
    models: { sum: { plugin: Sum, parameters: { start } }, half: Half },
    links: feedback ? links(['sum.tick', 'half.x'], ['half.y', 'sum.minus']) : [],
    inputs: { plus: 'sum.plus', minus: 'sum.minus' },
    outputs: { tick: 'sum.tick', reset: 'sum.reset' },
  });
  const onTick = [[1, 'plus', 2]];

  // prettier-ignore
  it.each([
    ['+2 and -3 together', sum(9), [[0.5, 'plus', 2], [0.5, 'minus', 3]], [[1, 'tick', 8], [2, 'tick', 8]]],
    ['+2 on a tick', sum(9), onTick, [[1, 'tick', 9], [1, 'reset', 11], [2, 'tick', 0]]],
    ['feedback from 4', sum(4, true), onTick, [[1, 'tick', 4], [2, 'tick', 4]]],
    ['feedback from 9', sum(9, true), onTick, [[1, 'tick', 9], [2, 'tick', 6.5]]],
  ])('%s', (_, group, events, expected) => expectInEveryOrder(group, events, expected));

  it('C decides once, on what A sends it directly and through B', async () => {
    const decisions = [];
    const C = atomic({
      inputs: { a: 'number', b: 'number' },
      outputs: { y: 'list' },
      external(_, { a, b }, { emit }) {
        decisions.push([a, b]);
        emit('y', [a[0], b[0]]);
      },
    });
    const group = {
      models: { a: Relay, b: Half, c: C },
      links: links(['a.y', 'c.a'], ['a.y', 'b.x'], ['b.y', 'c.b']),
      inputs: { x: 'a.x' },
      outputs: { y: 'c.y' },
    };
    await expectInEveryOrder(group, [[1, 'x', 6]], [[1, 'y', [6, 3]]]);
    expect(decisions).toEqual(Array(2 * everyOrder(group).length).fill([[6], [3]]));
  });

  it('a guard does not see (1, 1) on the way from (0, 1) to (1, 0)', async () => {
    const Watch = hybrid({
      inputs: { a: 'signal', b: 'signal' },
      outputs: { alarm: 'boolean' },
      guards: { high: { when: (_, { inputs }) => inputs.a + inputs.b > 1.5, fire: (_, c) => c.emit('alarm', true) } },
    });
    const group = {
      models: { watch: Watch, slow: Relay },
      links: links(['slow.y', 'watch.b']),
      inputs: { a: 'watch.a', b: 'slow.x' },
      outputs: { alarm: 'watch.alarm' },
    };
    // prettier-ignore
    const events = [[0, 'a', 0], [0, 'b', 1], [1, 'a', 1], [1, 'b', 0], [2, 'b', 1]];
    await expectInEveryOrder(group, events, [[2, 'alarm', true]]);
  });

  it('two entities that reach one port together both arrive', async () => {
    const group = {
      models: { left: Relay, right: Relay, count: mealy((x) => x.length) },
      links: links(['left.y', 'count.x'], ['right.y', 'count.x']),
      inputs: { x: ['left.x', 'right.x'] },
      outputs: { count: 'count.y', all: ['left.y', 'right.y'] },
    };
    const entity = { id: 1 };
    // prettier-ignore
    await expectInEveryOrder(group, [[1, 'x', entity]], [[1, 'count', 2], [1, 'all', entity], [1, 'all', entity]]);
  });
});

it('runs from a scenario file, with parameters for its members', async () => {
  const { of } = await simulate(example('settled-sum/scenario.yaml'));
  expect(of('loop.tick').flat()).toEqual([1, 9, 2, 6.5]);
  expect(of('loop.reset')).toEqual([]);
});

describe('an output that no longer holds', () => {
  /** `member` first hears of the input through `gate`, which its own answer then closes. */
  const withdrawing = (member, answer) => ({
    models: {
      gate: mealy((x) => (x.includes('stop') ? undefined : x)),
      closer: mealy((x) => (x.includes('closing') ? 'stop' : undefined)),
      member,
    },
    links: [...links(['gate.y', 'member.x'], ['closer.y', 'gate.x']), { from: answer, to: 'closer.x' }],
    inputs: { x: 'gate.x', close: 'closer.x' },
    outputs: { y: 'member.y' },
  });
  const drawing = {
    inputs: { x: 'any' },
    outputs: { y: 'any', back: 'any' },
    state: () => ({ seen: new Set(), level: 0 }),
  };
  const take = (state, { x }, { emit, random, warn }) => {
    for (const value of x) state.seen.add(value);
    if (state.seen.has('bad')) warn('bad value');
    if (x.includes('fatal')) throw new Error('fatal value');
    emit('y', { seen: [...state.seen], level: Math.round(state.level), draw: random.uniform() });
  };
  const Atomic = atomic({ ...drawing, external: take });

  it.each([
    ['atomic', Atomic],
    ['hybrid', hybrid({ ...drawing, derivatives: { level: ({ seen }) => 1 + seen.size }, external: take })],
    ['stepped', stepped({ ...drawing, period: 1, step: (state, _, c) => take(state, c.received, c) })],
    ['settled', settled({ models: { m: Atomic }, inputs: { x: 'm.x' }, outputs: { y: 'm.y', back: 'm.back' } })],
  ])('leaves no trace in a member that is %s', async (_, Member) => {
    const group = withdrawing(Member, 'member.back');
    const run = (...events) => outside(group, [...events, [5, 'x', 'good'], [9, 'close', 'no']], { stop: 8 });
    const undisturbed = await run();
    expect(undisturbed.at(-1)[2].seen).toEqual(['good']);
    for (const value of ['bad', 'fatal']) {
      expect(await run([2, 'x', value], [2, 'close', 'closing'])).toEqual(undisturbed);
    }
  });

  it('takes its warnings and failures with it, while final ones name the member', async () => {
    const run = (...events) =>
      simulate(
        {
          stop: 3,
          models: {
            s: source([3, 'close', 'no'], ...events),
            g: { plugin: settled(withdrawing(Atomic, 'member.back')) },
          },
          links: links(['s.x', 'g.x'], ['s.close', 'g.close']),
        },
        { onWarning: () => {} },
      );
    expect((await run([2, 'x', 'bad'], [2, 'close', 'closing'])).summary.warnings).toEqual([]);
    expect((await run([2, 'x', 'bad'])).summary.warnings).toEqual([
      { model: 'g', message: 'member "member": bad value' },
    ]);
    await expect(run([2, 'x', 'fatal'])).rejects.toThrow('member "member": fatal value');
  });
});

describe('a loop', () => {
  const loop = (first) => ({
    models: { before: Relay, first, second: Relay, after: Relay },
    links: links(['before.y', 'first.x'], ['first.y', 'second.x'], ['second.y', 'first.x'], ['second.y', 'after.x']),
    inputs: { x: 'before.x' },
    outputs: { y: 'after.y' },
  });

  it.each([0.5, -0.9])('with a gain of %f converges', async (gain) => {
    const group = loop(mealy(([x, y = 0]) => x + gain * y));
    expect(await outside(group, [[1, 'x', 1]])).toEqual([[1, 'y', expect.closeTo(1 / (1 - gain), 12)]]);
  });

  it.each([
    ['flips', mealy(([, y]) => !y)],
    ['counts', mealy(([, y = 0]) => y + 1)],
    ['passes everything on', Relay],
    ['doubles its messages', mealy((x) => [...x, ...x])],
  ])('that %s is an error that names it', async (_, first) => {
    await expect(outside(loop(first), [[1.5, 'x', 1]])).rejects.toThrow(
      /g.*1\.5.*the loop first -> second -> first does not settle/s,
    );
  });
});

describe('an input that comes through models outside the group', () => {
  const run = (hops, { minus = 3, wait } = {}) => {
    const names = Array.from({ length: hops }, (_, i) => `relay${i}`);
    const [senders, receivers] = [
      ['s.minus', ...names.map((name) => `${name}.y`)],
      [...names.map((name) => `${name}.x`), 'g.minus'],
    ];
    const Group = settled({
      models: { sum: { plugin: Sum, parameters: { start: 9 } } },
      inputs: { plus: 'sum.plus', minus: 'sum.minus' },
      outputs: { tick: 'sum.tick', reset: 'sum.reset' },
      wait,
    });
    return simulate({
      stop: 2,
      models: {
        s: source([1, 'plus', minus === 3 ? 2 : 0], [1, 'minus', minus]),
        ...Object.fromEntries(names.map((name) => [name, { plugin: Relay }])),
        g: { plugin: Group },
      },
      links: [{ from: 's.plus', to: 'g.plus' }, ...senders.map((from, i) => ({ from, to: receivers[i] }))],
    });
  };

  it.each([
    [1, undefined],
    [4, 4],
  ])('is waited for, through %i of them', async (hops, wait) => {
    const { of } = await run(hops, { wait });
    expect([of('g.tick').flat(), of('g.reset')]).toEqual([[1, 9, 2, 8], []]);
  });

  it('may come after the outputs if they still hold', async () => {
    expect((await run(6, { minus: 1 })).of('g.tick').flat()).toEqual([1, 9, 2, 8]);
  });

  it('is an error if it undoes one', async () => {
    await expect(run(2)).rejects.toThrow('11 on "reset" has left the group and no longer holds');
  });
});

it('bakes the same loaves with the oven as a member', async () => {
  const group = { models: { oven: Oven }, inputs: { dough: 'oven.dough' }, outputs: { bread: 'oven.bread' } };
  const arrivals = [0, 4, 9].map((time) => [time, 'dough', { mass: 1, temperature: 20, cost: 0, co2: 0 }]);
  const baked = await outside(group, arrivals, { stop: 20 });
  expect(baked.map(([time, , loaf]) => [time, loaf.temperature])).toEqual(
    [9, 18].map((time) => [time, expect.closeTo(34.816364, 6)]),
  );
});

it('converts units between members', async () => {
  const outputs = { y: { type: 'signal', unit: 'km' } };
  const external = (_, { x }, { emit }) => emit('y', x[0]);
  const group = {
    models: {
      far: hybrid({ outputs, signals: { y: (_, { time }) => 2 + time } }),
      near: atomic({ inputs: { x: { type: 'number', unit: 'm' } }, outputs: { y: 'number' }, external }),
    },
    links: links(['far.y', 'near.x']),
    outputs: { y: 'near.y' },
  };
  expect(await outside(group, [])).toEqual([[0, 'y', 2000]]);
});

it.each([
  [{ models: { a: { plugin: 'fmu' } } }, 'member "a" of a settled group cannot be evaluated again'],
  [{ models: { a: { plugin: Half, isolate: true } } }, 'member "a" of a settled group has no part "isolate"'],
  [{ models: { a: Half }, links: [{ from: 'a.y', to: 'a.x', delay: 1 }] }, 'cannot have "delay"'],
  [{ models: { a: Half }, links: links(['a.z', 'a.x']) }, `"a.z" is none of the members' outputs`],
  [{ models: { a: Half }, wait: -1 }, 'wait is -1'],
  [{ models: { a: Sum } }, 'member "a": there is no parameter "strat"', { 'a.strat': 1 }],
  [{ models: { a: Sum } }, 'there is no parameter "start"', { start: 1 }],
])('refuses a faulty group: case %#', async (group, message, parameters) => {
  await expect(outside(group, [], { parameters })).rejects.toThrow(message);
});

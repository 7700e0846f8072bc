import { expect, test } from 'vitest';
import { Relay, schedule, sources, Ticker } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';

const relay = (parameters = {}, keys = {}) => ({ plugin: Relay, parameters, ...keys });

test('0.1 + 0.2 meets 0.3, and simultaneous inputs come in the order of the links', async () => {
  const { events } = await simulate({
    stop: 1,
    models: { early: schedule([0.1, 'delayed']), late: schedule([0.3, 'first'], [0.3, 'second']), sink: relay() },
    links: [
      { from: 'late.out', to: 'sink.in' },
      { from: 'early.out', to: 'sink.in', delay: 0.2 },
    ],
    record: ['sink.out'],
  });
  expect(events.map(({ time, microstep, value }) => [time, microstep, value])).toEqual([
    [0.3, 1, 'first'],
    [0.3, 2, 'second'],
    [0.3, 3, 'delayed'],
  ]);
});

test('events at stop are processed, and those after it are not', async () => {
  const { of } = await simulate({
    start: -0.2,
    stop: 0.3,
    models: { t: { plugin: Ticker, parameters: { first: -0.2, period: 0.1 } } },
  });
  expect(of('t.out').map(([time]) => time)).toEqual([-0.2, -0.1, 0, 0.1, 0.2, 0.3]);
});

test.each([
  ['1d', 1e-9],
  ['365d', 1e-7],
])('a span of %s gets ticks of %d s', async (stop, resolution) => {
  const { summary } = await simulate({ stop, models: { s: schedule() } });
  expect(summary.resolution).toBe(resolution);
});

test('a cycle with 1 µs lookahead crosses a nearly idle day at the cost of its events', async () => {
  const directory = scratch(sources);
  const hop = (isolate) => ({
    plugin: 'ts',
    module: 'relay.ts',
    isolate,
    parameters: { delay: 1e-6, lookahead: 1e-6, count: 3 },
  });
  const { of, summary } = await simulate(
    {
      stop: '1d',
      models: { kick: schedule([86399, 1]), a: hop(true), b: hop(true) },
      links: [
        { from: 'kick.out', to: 'a.in' },
        { from: 'a.out', to: 'b.in' },
        { from: 'b.out', to: 'a.in' },
      ],
    },
    { directory },
  );
  expect(of('b.out').map(([time]) => time)).toEqual([86399.000002, 86399.000004, 86399.000006]);
  // Six internal and seven external transitions, and init, the first next time and close for each model.
  expect(summary.counts.roundTrips).toBe(6 + 7 + 2 * 3);
});

test('a million silent events in another process cost a handful of round trips', async () => {
  const directory = scratch({
    'silent.ts': `${Ticker}\nexport default class extends Ticker { getOutputEvent() { return this.sent === 1e6 ? 1 : undefined; } }`,
  });
  const models = {
    silent: { plugin: 'ts', module: 'silent.ts', isolate: true, parameters: { first: 1e-6, period: 1e-6 } },
  };
  const { of, summary } = await simulate({ stop: 1, models }, { directory });
  expect(of('silent.out')).toEqual([[1, 1]]);
  expect(summary.counts.internalEvents).toBe(1e6);
  expect(summary.counts.roundTrips).toBeLessThan(10);
});

test('models in other processes work at the same time when that is safe', async () => {
  // Each finishes its event only once the other has begun its own, which lies at another time.
  const meet = (own, other) => `import fs from 'node:fs';\n${Ticker}\nexport default class extends Ticker {
    processInternalEvent() { fs.writeFileSync('${own}', ''); while (!fs.existsSync('${other}')); this.sent++; } }`;
  const folder = scratch();
  const directory = scratch({ 'a.ts': meet(`${folder}/a`, `${folder}/b`), 'b.ts': meet(`${folder}/b`, `${folder}/a`) });
  const model = (module, first) => ({
    plugin: 'ts',
    module,
    isolate: true,
    timeout: 60,
    parameters: { first, count: 1 },
  });
  const { events } = await simulate({ stop: 5, models: { a: model('a.ts', 1), b: model('b.ts', 2) } }, { directory });
  expect(events.map(({ model }) => model)).toEqual(['a', 'b']);
});

test('a model with a time unit sees its own time', async () => {
  const { of } = await simulate({
    stop: '3h',
    models: {
      t: { plugin: Ticker, timeUnit: 'h', parameters: { first: 1, count: 2 } },
      r: relay({ delay: 500 }, { timeUnit: '1ms' }),
    },
    links: [{ from: 't.out', to: 'r.in' }],
  });
  expect(of('r.out').map(([time]) => time)).toEqual([3600.5, 7200.5]);
});

test('a receiver that changes its value changes no one else’s', async () => {
  class Vandal extends Relay {
    processExternalEvent(value) {
      value.list.push('spoilt');
      value.bytes[0] = 9;
    }
  }
  const value = { list: [1], bytes: new Uint8Array([1]) };
  const { of } = await simulate({
    stop: 1,
    models: { s: schedule([0, value]), vandal: { plugin: Vandal }, witness: relay() },
    links: ['vandal.in', 'witness.in'].map((to) => ({ from: 's.out', to })),
  });
  expect([of('s.out'), of('witness.out')]).toEqual([[[0, value]], [[0, value]]]);
});

test('every kind of value crosses a process unchanged', async () => {
  const values = [
    false,
    0,
    -0,
    NaN,
    -Infinity,
    5e-324,
    2n ** 63n - 1n,
    -(2n ** 63n),
    0n,
    '',
    'é\n\0😀',
    new Uint8Array(),
    new Uint8Array(300_000).fill(7),
    [],
    {},
    [[1, 'a'], { z: 1, a: [true] }],
    JSON.parse('{"__proto__":1}'),
  ];
  const { of } = await simulate(
    {
      stop: 1,
      models: {
        s: schedule(...values.map((value) => [0, value])),
        r: { plugin: 'ts', module: 'relay.ts', isolate: true },
      },
      links: [{ from: 's.out', to: 'r.in' }],
    },
    { directory: scratch(sources) },
  );
  expect(of('r.out').map(([, value]) => value)).toEqual(values);
});

test('a seed depends on the scenario’s seed and the model’s name alone', async () => {
  const seedsOf = async (seed, names) => {
    const seeds = {};
    class Probe extends Relay {
      init(context) {
        seeds[context.name] = context.seed;
        return super.init(context);
      }
    }
    await simulate({ stop: 0, seed, models: Object.fromEntries(names.map((name) => [name, { plugin: Probe }])) });
    return seeds;
  };
  const [both, alone, reseeded] = [await seedsOf(1, ['a', 'b']), await seedsOf(1, ['b']), await seedsOf(2, ['b'])];
  expect(alone.b).toBe(both.b);
  expect(new Set([both.a, both.b, reseeded.b]).size).toBe(3);
});

test('models do not share a module’s variables, as they would not in separate processes', async () => {
  const directory = scratch({
    'counter.ts': `let made = 0;\n${Ticker}\nexport default class extends Ticker { id = ++made; getOutputEvent() { return this.id; } }`,
  });
  const { events } = await simulate(
    { stop: 0, models: { 'c{1..2}': { plugin: 'ts', module: 'counter.ts' } } },
    { directory },
  );
  expect(events.map(({ value }) => value)).toEqual([1, 1]);
});

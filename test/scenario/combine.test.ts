import { check, stepped } from 'simgate';
import { describe, expect, test } from 'vitest';
import { Relay, schedule, sources, Ticker } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';

const relay = (input) => ({ plugin: Relay, parameters: { input: { name: 'in', ...input } } });

/** Sends one value at one time, from a port with these details. */
const sender = (port, value, time = 0) => ({
  plugin: class extends Ticker {
    init = () =>
      super.init({ parameters: { first: time, count: 1 } }) && { inputs: [], outputs: [{ name: 'out', ...port }] };
    getOutputEvent = () => value;
  },
});

const fanIn = (senders, combine, input = {}, keys = {}) => ({
  stop: 3,
  models: { ...senders, bus: relay(input) },
  links: Object.keys(senders).map((name) => ({ from: `${name}.out`, to: 'bus.in', combine, ...keys })),
});

async function received(scenario, options) {
  const { of, summary } = await simulate(scenario, { onWarning() {}, ...options });
  return { values: of('bus.out'), warnings: summary.warnings.map(({ message }) => message) };
}

const refusal = (scenario, options) =>
  check(scenario, options).then(
    () => expect.unreachable(),
    ({ name, message, hint }) => `${name} ${message} | ${hint}`,
  );

const staggered = { b: schedule([0, 1], [0, 4], [2, 10]), a: schedule([0, 2]), late: schedule([1, 6]) };

test.each([
  ['sum', [6, 12, 18]],
  ['mean', [3, 4, 6]],
  ['min', [2, 2, 2]],
  ['max', [4, 6, 10]],
  ['list', [undefined, [4, 2, 6], [10, 2, 6]]],
  [
    'record',
    [
      { b: 4, a: 2 },
      { b: 4, a: 2, late: 6 },
      { b: 10, a: 2, late: 6 },
    ],
  ],
])('%s gives one value from the latest of those that have sent', async (combine, expected) => {
  const values = [...expected.entries()].filter(([, value]) => value !== undefined);
  expect(await received(fanIn(staggered, combine))).toEqual({ values, warnings: [] });
});

test('a list that never becomes whole is told', async () => {
  const { values, warnings } = await received(fanIn({ a: schedule([0, 2]), mute: schedule([9, 1]) }, 'list'));
  expect([values, warnings]).toEqual([[], [expect.stringMatching(/bus.in got no list, because mute.out never sent/)]]);
});

test("a record names a group's member as it runs, and a sender with two ports by each", async () => {
  const { values } = await received({
    stop: 0,
    models: {
      street: { plugin: 'group', models: { 'h{1..2}': schedule([0, 1]) }, outputs: { p: 'h{1..2}.out' } },
      meter: schedule([0, 2, 'p'], [0, 3, 'q']),
      bus: relay(),
    },
    links: ['street.p', 'meter.p', 'meter.q'].map((from) => ({ from, to: 'bus.in', combine: 'record' })),
  });
  expect(values).toEqual([[0, { 'street/h1': 1, 'street/h2': 1, 'meter.p': 2, 'meter.q': 3 }]]);
});

const power = { a: sender({ type: 'number', unit: 'kW' }, 2), b: sender({ type: 'number', unit: 'W' }, 500) };

test.each([
  ['units are converted first', fanIn(power, 'sum', { type: 'number', unit: 'kW' }), 2.5],
  ['also for a record', fanIn(power, 'record', { type: 'record', unit: 'W' }), { a: 2000, b: 500 }],
  ['lists go item by item', fanIn({ a: sender({}, [1, 5]), b: sender({}, [3, 2]) }, 'max'), [3, 5]],
  ['64-bit integers stay exact', fanIn({ a: sender({}, 2n ** 60n), b: sender({}, 1n) }, 'sum'), 2n ** 60n + 1n],
  [
    'scaled booleans are counted',
    fanIn(
      { 'a{1..3}': sender({ type: 'boolean' }, true), b: sender({ type: 'boolean' }, false) },
      'sum',
      { type: 'number' },
      { operations: [{ scale: 1 }] },
    ),
    3,
  ],
  [
    // At 2 s, t² is 4 + 4 d + d².
    'signals are added as curves',
    fanIn({ a: sender({ type: 'signal' }, [0, 0, 1]), b: sender({ type: 'signal' }, [10, -1], 2) }, 'sum', {
      type: 'signal',
    }),
    [14, 3, 1],
  ],
])('%s', async (_, scenario, last) => {
  const { values, warnings } = await received(scenario);
  expect([values.at(-1)[1], warnings]).toEqual([last, []]);
});

test.each([
  ['units that nothing converts', fanIn(power, 'sum'), /would mix b.out in W with a.out in kW/],
  [
    'a sum of text',
    fanIn({ a: sender({ type: 'string' }, 'x') }, 'sum'),
    /sends a string, which cannot be part of a sum/,
  ],
  ['a sum of booleans', fanIn({ a: sender({ type: 'boolean' }, true) }, 'sum'), /scale: 1/],
  ['a list for a number', fanIn(power, 'list', { type: 'number' }), /gives a list, but "bus.in" has the type number/],
  ['a sum for a record', fanIn(power, 'sum', { type: 'record' }), /Use combine: record/],
])('check refuses %s', async (_, scenario, message) => {
  expect(await refusal(scenario)).toMatch(new RegExp(`^InputError .*${message.source}`));
});

test('a value that cannot be added fails the run with its sender', async () => {
  await expect(simulate(fanIn({ a: schedule([0, 1]), b: schedule([1, 'one']) }, 'sum'))).rejects.toThrow(
    /at 1 s: .*bus.in: b.out sent something other than a number/,
  );
});

describe('with extends', () => {
  const base = `stop: 0
models:
  h{1..3}: { plugin: ts, module: ./ticker.ts }
  bus: { plugin: ts, module: ./relay.ts }
links: [{ from: 'h{1..2}.out', to: bus.in, combine: sum }]
`;
  const folder = (text) => ({
    directory: scratch({ ...sources, 'base.yaml': base, 's.yaml': `extends: base.yaml\n${text}` }),
  });

  test('a further sender joins the sum, and one can be taken out', async () => {
    const joined = 'links: [{ from: h3.out, to: bus.in, combine: sum }]';
    expect((await received('s.yaml', folder(joined))).values).toEqual([[0, 3]]);
    expect((await received('s.yaml', folder('unlink: [{ from: h2.out, to: bus.in }]'))).values).toEqual([[0, 1]]);
  });

  test.each([
    ['', /^InputError .*s.yaml:2: into bus.in, the link from h3.out has no combine, but .* h1.out has combine: sum/],
    [', combine: max', /has combine: max, but/],
  ])('a link that disagrees is refused: %j', async (keys, message) => {
    expect(await refusal('s.yaml', folder(`links: [{ from: h3.out, to: bus.in${keys} }]`))).toMatch(message);
  });

  test('an inherited link that is restated is told', async () => {
    const { warnings } = await received(
      's.yaml',
      folder('links: [{ from: h1.out, to: bus.in, combine: sum, settled: true }]'),
    );
    expect(warnings).toEqual([expect.stringMatching(/h1.out -> bus.in is given twice.*unlink/)]);
  });
});

describe('several senders with no combine', () => {
  const Bus = stepped({
    inputs: { in: { type: 'number', initial: 0 } },
    outputs: { out: 'number' },
    period: 1,
    step: (_, inputs, { emit }) => emit('out', inputs.in),
  });
  const houses = { 'h{1..20}': sender({ type: 'number' }, 1) };
  const intoBus = (combine) => {
    const scenario = fanIn(houses, combine);
    return { ...scenario, models: { ...scenario.models, bus: { plugin: Bus } } };
  };

  test.each([
    ['into an input that holds a quantity', intoBus()],
    ['of continuous quantities', fanIn({ 'h{1..20}': sender({ type: 'number', continuous: true }, 1) })],
  ])('are told once, %s', async (_, scenario) => {
    expect((await received(scenario)).warnings).toEqual([expect.stringMatching(/bus.in has 20 senders.*combine: sum/)]);
  });

  test.each([
    ['as events into a queue', fanIn(houses, undefined, { type: 'number' })],
    ['with combine: none', intoBus('none')],
  ])('are not, %s', async (_, scenario) => {
    expect((await received(scenario)).warnings).toEqual([]);
  });
});

describe('operations and units on one link', () => {
  const link = (port, value, input, keys) => fanIn({ a: sender(port, value) }, undefined, input, keys);
  const kilowatts = (keys) => link({ type: 'number', unit: 'kW' }, 2, { type: 'number', unit: 'W' }, keys);

  test('scale makes a boolean a number', async () => {
    const scenario = (keys) => link({ type: 'boolean' }, true, { type: 'number' }, keys);
    expect((await received(scenario({ operations: [{ scale: 5, offset: 1 }] }))).values).toEqual([[0, 6]]);
    expect(await refusal(scenario())).toMatch(/0 or 1 with operations: \[\{ scale: 1 \}\]/);
  });

  test.each([
    [
      link({ type: 'record', unit: 'kW' }, { p: 1 }, { unit: 'MW' }),
      /sends a record, which cannot be converted from kW to MW/,
    ],
    [link({ unit: 'kW' }, { p: 1 }, { type: 'record', unit: 'MW' }), /a record, which cannot be converted/],
    [link({ type: 'string' }, 'x', {}, { operations: [{ scale: 2 }] }), /sends a string, which cannot be scaled/],
  ])('check finds what cannot be scaled (%#)', async (scenario, message) => {
    expect(await refusal(scenario)).toMatch(message);
  });

  test.each([
    [{ operations: [{ scale: -1 }] }, -2, 1],
    [{ operations: [{ scale: -1 }], convert: true }, -2000, 0],
    [{ operations: [{ scale: -1 }], convert: false }, -2, 0],
    [{ operations: [{ scale: -1000 }] }, -2000, 0],
  ])('%j gives %i with %i warnings', async (keys, value, count) => {
    const { values, warnings } = await received(kilowatts(keys));
    expect([values, warnings.length]).toEqual([[[0, value]], count]);
  });
});

import { check } from 'simgate';
import { describe, expect, test } from 'vitest';
import { Relay, schedule, sources, Ticker } from '../support/models.js';
import { cli, scratch, simulate } from '../support/simgate.js';

async function warningsOf(scenario, options) {
  const { summary } = await simulate(scenario, { onWarning() {}, ...options });
  return summary.warnings.map(({ message }) => message);
}

describe('--set', () => {
  const weather = { stop: 1, models: { weather: { plugin: 'csv', file: 'summer.csv' } } };
  const tables = () => scratch({ 'summer.csv': 'time,T\n0,25\n', 'winter.csv': 'time,T\n0,-5\n' });

  test('sets a key of a plugin that has no parameters, also within a group', async () => {
    const directory = tables();
    const { of } = await simulate(weather, { directory, set: { 'weather.file': 'winter.csv' } });
    expect(of('weather.T')).toEqual([[0, -5]]);
    const site = { plugin: 'group', models: { orders: schedule([0, 1]) } };
    const set = { 'site/orders.events': [{ at: 1, port: 'out', value: 2 }] };
    expect((await simulate({ stop: 1, models: { site } }, { set })).of('site/orders.out')).toEqual([[1, 2]]);
  });

  test.each([
    ['weather.fiel', /--set: .*unknown key "fiel"/],
    ['weather.isolate', /--set: "isolate" is not a parameter/],
  ])('refuses %s', async (name, message) => {
    await expect(check(weather, { directory: tables(), set: { [name]: 'x' } })).rejects.toThrow(message);
  });

  test('takes ranges of models and of groups', async () => {
    const street = { plugin: 'group', models: { 'h{1..3}': { plugin: Ticker } } };
    const set = { 's{1..2}/h{2..3}.first': 1 };
    const { events } = await simulate({ stop: 0, models: { 's{1..3}': street } }, { set });
    expect(events.map(({ model }) => model)).toEqual(['s1/h1', 's2/h1', 's3/h1', 's3/h2', 's3/h3']);
  });
});

test('parameters of a plugin that has none are told', async () => {
  const models = { orders: { ...schedule([0, 1]), parameters: { events: [] } } };
  expect(await warningsOf({ stop: 1, models })).toEqual([
    expect.stringContaining('parameters of "orders" have no effect'),
  ]);
});

test("what a group's file sets in vain is told once", async () => {
  const directory = scratch({
    ...sources,
    'g.yaml': 'stop: 5\nseed: 0\nresolution: 1ps\nmodels: { t: { plugin: ts, module: ./ticker.ts } }',
  });
  const models = { 'g{1..2}': { plugin: 'group', file: 'g.yaml' } };
  expect(await warningsOf({ stop: 1, models }, { directory })).toEqual([
    expect.stringMatching(/g.yaml .* its resolution, stop cannot apply/),
  ]);
  expect(await warningsOf({ stop: 5, models }, { directory, resolution: '1ps' })).toEqual([]);
});

test('a delay that the ticks cannot hold is told, and --resolution mends it', async () => {
  const cwd = scratch({
    ...sources,
    's.json': JSON.stringify({
      stop: 1,
      models: { a: schedule([0, 1]), b: { plugin: 'ts', module: 'relay.ts' } },
      links: [{ from: 'a.out', to: 'b.in', delay: '2.25ns' }],
    }),
  });
  expect(await warningsOf('s.json', { directory: cwd })).toEqual([
    expect.stringMatching(/rounded to 2e-9 s.*resolution/),
  ]);
  const { stdout, stderr } = await cli(['run', 's.json', '--resolution', '1ps'], { cwd });
  expect([Number(stdout.split('\n')[2].split(',')[0]), stderr.includes('warning')]).toEqual([2.25e-9, false]);
});

test('an unlinked input is a warning only where an unlinked output has its name', async () => {
  const models = { meter: { plugin: Relay, parameters: { input: 'power' } }, house: schedule([0, 1, 'power']) };
  expect(await warningsOf({ stop: 1, models })).toEqual([
    expect.stringContaining('{ from: house.power, to: meter.power }'),
  ]);
  expect(await warningsOf({ stop: 1, models: { ...models, house: schedule([0, 1]) } })).toEqual([]);
});

test.each([
  [
    'written out',
    { links: Array(6).fill({ from: 'm{1..1000000}.out', to: 'm1.in' }), models: { 'm{1..1000000}': { plugin: 'ts' } } },
  ],
  ['inherited', { extends: 'half.json', links: Array(3).fill({ from: 'm{1..1000000}.out', to: 'm1.in' }) }],
  ['in copies of a group', { models: { 'g{1..2}': { plugin: 'group', file: 'half.json' } } }],
  [
    "behind a group's ports",
    {
      models: {
        g: {
          plugin: 'group',
          models: { 'm{1..1000}': { plugin: 'ts' } },
          inputs: { in: 'm{1..1000}.in' },
          outputs: { out: 'm{1..1000}.out' },
        },
      },
      links: Array(6).fill({ from: 'g.out', to: 'g.in' }),
    },
  ],
])('six million links %s are refused within a small heap', async (_, scenario) => {
  const half = { models: { m1: { plugin: 'ts' } }, links: Array(3).fill({ from: 'm{1..1000000}.out', to: 'm1.in' }) };
  const cwd = scratch({ 's.json': JSON.stringify({ stop: 1, ...scenario }), 'half.json': JSON.stringify(half) });
  expect(await cli(['check', 's.json'], { cwd, env: { NODE_OPTIONS: '--max-old-space-size=64' } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('more than 5000000 links'),
  });
});

test('check points out a lag and an unlinked input, until the scenario has decided', async () => {
  const yaml = (keys, more) => `stop: 1
models:
  a: { plugin: ts, module: ./pass.ts${more} }
  b: { plugin: ts, module: ./pass.ts${keys} }
links: [{ from: a.y, to: b.x }]`;
  const cwd = scratch({
    'pass.ts': `import { stepped } from 'simgate';
export default stepped({ parameters: { x: 0 }, inputs: { x: { type: 'number', initial: 0 } }, outputs: { y: 'number' }, period: 1, step() {} });`,
    'lag.yaml': yaml('', ''),
    'decided.yaml': yaml(', waitForInputs: false', ', parameters: { x: 1 }'),
  });
  const [lag, decided] = await Promise.all(['lag.yaml', 'decided.yaml'].map((file) => cli(['check', file], { cwd })));
  expect(lag.stderr).toMatch(
    /^note: .*one step late on a.y -> b.x.*waitForInputs: true on b.*\nnote: no link leads to a.x.\n$/,
  );
  expect(decided).toMatchObject({ status: 0, stderr: '' });
});

describe('a parameter that a class never reads', () => {
  const directory = () =>
    scratch({
      'm.ts': `export default class {
  next = 0;
  init({ parameters }) { this.parameters = parameters; return { inputs: [], outputs: ['out'] }; }
  getNextInternalEventTime() { return this.next; }
  processInternalEvent() { this.next = Infinity; }
  getOutputEvent() { return this.parameters.gain ?? 1; }
}`,
    });
  const scenario = (isolate) => ({ stop: 1, models: { m: { plugin: 'ts', module: 'm.ts', isolate } } });

  test.each([false, true])('is told, and one that it reads late is not (isolate: %s)', async (isolate) => {
    const options = { directory: directory(), set: { 'm.gain': 2, 'm.gian': 3 } };
    expect(await warningsOf(scenario(isolate), options)).toEqual(['it did not read the parameter "gian"']);
  });

  test('cannot be known to check', async () => {
    const warnings = [];
    await check(scenario(), {
      directory: directory(),
      set: { 'm.gain': 2 },
      onWarning: (warning) => warnings.push(warning),
    });
    expect(warnings).toEqual([]);
  });
});

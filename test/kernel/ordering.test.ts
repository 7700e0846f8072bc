import { atomic, check, hybrid, settled, stepped } from 'simgate';
import { describe, expect, test } from 'vitest';
import { Relay, schedule, sources, Ticker, tickerThat } from '../support/models.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { python } from '../support/tools.js';

const Pass = stepped({
  inputs: { x: { type: 'number', initial: 0 } },
  outputs: { y: 'number' },
  period: 1,
  step: (_, { x }, { emit }) => emit('y', x),
});

/** y = gain * x + bias, sent at the start and whenever it changes by more than `band`. */
const Affine = atomic({
  parameters: { gain: 1, bias: 0, band: 1e-9, first: Infinity },
  inputs: { x: 'number' },
  outputs: { y: 'number' },
  state: ({ parameters }) => ({ y: parameters.bias, due: parameters.first }),
  timeAdvance: ({ due }) => due,
  output: ({ y }, { emit }) => emit('y', y),
  internal: (state) => void (state.due = Infinity),
  external(state, { x }, { parameters: { gain, bias, band } }) {
    const y = gain * x.at(-1) + bias;
    if (!(Math.abs(y - state.y) <= band)) Object.assign(state, { y, due: 0 });
  },
});

/** From 12, a swings toward the solution of a = 12 - b / 2 and b = a, which is 8. */
const loop = (gain = -0.5) => ({
  models: { a: { plugin: Affine, parameters: { gain, bias: 12, first: 0 } }, b: { plugin: Affine } },
  links: [
    { from: 'a.y', to: 'b.x' },
    { from: 'b.y', to: 'a.x' },
  ],
});

const withLoop = (models, links, gain) => ({
  stop: 2,
  models: { ...models, ...loop(gain).models },
  links: [...loop().links, ...links],
});

const quietly = async (scenario, options) => {
  const result = await simulate(scenario, { onWarning() {}, ...options });
  return { ...result, warnings: result.summary.warnings.map(({ message }) => message) };
};
const valuesOf = (pairs) => pairs.map(([, value]) => value);

describe('weak links', () => {
  const Add = stepped({
    inputs: { x: { type: 'number', initial: 0 } },
    outputs: { y: 'number' },
    period: 1,
    step: (_, { x }, { emit }) => emit('y', x + 1),
  });
  const adder = { plugin: Add, waitForInputs: true };
  const ring = (keys) => ({
    stop: 2,
    models: { c: adder, b: adder, between: { plugin: Relay }, a: adder, after: adder },
    links: [
      { from: 'c.y', to: 'a.x', weak: true },
      { from: 'a.y', to: 'between.in' },
      { from: 'between.out', to: 'b.x', ...keys },
      { from: 'b.y', to: 'c.x' },
      { from: 'c.y', to: 'after.x' },
    ],
  });

  test.each([{}, { settled: true }])('let the waiting models of a cycle take turns, with %o', async (keys) => {
    const { of, warnings } = await quietly(ring(keys));
    expect(['a', 'b', 'c', 'after'].map((name) => valuesOf(of(`${name}.y`)))).toEqual([
      [1, 4, 7],
      [2, 5, 8],
      [3, 6, 9],
      [4, 7, 10],
    ]);
    expect(warnings).toEqual([]);
  });

  test('an endless loop of them is stopped', async () => {
    const relay = { plugin: Relay, waitForInputs: true };
    const links = ['s.out p.in', 'p.out q.in', 'q.out r.in', 'r.out p.in'].map((ends, i) => {
      const [from, to] = ends.split(' ');
      return { from, to, weak: i === 3 };
    });
    const models = { s: schedule([0, 1]), p: relay, q: relay, r: relay };
    await expect(quietly({ stop: 1, maxMicrosteps: 200, models, links })).rejects.toThrow(/"p", "q", "r"/);
  });

  test('one outside a cycle is told, and an initial value that no model takes is refused', async () => {
    expect((await quietly(ring({ delay: 1 }))).warnings).toEqual([expect.stringMatching(/weak has no effect on c.y/)]);
    await expect(quietly(ring({ initial: 1 }))).rejects.toThrow(/"b" takes no initial value/);
  });
});

describe('waitForInputs', () => {
  const chain = (keys) => ({
    stop: 2,
    models: { 'p{3..1}': { plugin: Pass, ...keys }, source: { plugin: Ticker } },
    links: [
      { from: 'p{1..2}.y', to: 'p{2..3}.x' },
      { from: 'source.out', to: 'p1.x' },
    ],
  });

  test('takes the lag out of a chain, in whatever order it is declared', async () => {
    const [lagging, waiting] = [await quietly(chain({})), await quietly(chain({ waitForInputs: true }))];
    expect(valuesOf(lagging.of('p3.y'))).toEqual([0, 0, 0]);
    expect([valuesOf(waiting.of('p3.y')), waiting.warnings]).toEqual([[1, 2, 3], []]);
    expect(waiting.events.slice(0, 4).map(({ microstep }) => microstep)).toEqual([0, 1, 2, 3]);
  });

  test('of a group is inherited by its members', async () => {
    const { models, links } = chain({});
    const group = { plugin: 'group', models, links, outputs: { y: 'p3.y' }, waitForInputs: true };
    const { of } = await quietly({ stop: 2, models: { group }, record: ['group.y'] });
    expect(valuesOf(of('group.y'))).toEqual([1, 2, 3]);
  });

  test('waits until a loop upstream has settled', async () => {
    const { of } = await quietly(withLoop({ p: { plugin: Pass, waitForInputs: true } }, [{ from: 'a.y', to: 'p.x' }]));
    expect(of('p.y')[0]).toEqual([0, expect.closeTo(8, 7)]);
  });

  test('lets one model of a cycle go last', async () => {
    const { of, warnings } = await quietly({
      stop: 3,
      models: { last: { plugin: Pass, waitForInputs: true }, first: { plugin: Pass } },
      links: [
        { from: 'first.y', to: 'last.x', operations: [{ offset: 1 }] },
        { from: 'last.y', to: 'first.x' },
      ],
    });
    expect([valuesOf(of('last.y')), warnings]).toEqual([[1, 2, 3, 4], []]);
  });

  test('refuses two in a cycle, at the link to delay, and runs with that delay', async () => {
    const yaml = (keys) => `stop: 1
models:
  h{1..3}: { plugin: ts, module: ./ticker.ts, waitForInputs: true }
  grid: { plugin: ts, module: ./ticker.ts, waitForInputs: true }
links:
  - { from: 'h{1..3}.out', to: grid.in }
  - { from: grid.out, to: 'h{1..3}.in'${keys} }
`;
    const directory = scratch({ ...sources, 'bad.yaml': yaml(''), 'good.yaml': yaml(', delay: 1') });
    await expect(check('bad.yaml', { directory })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/bad.yaml:7: "h1" and "grid" would wait for each other/),
      hint: expect.stringContaining('grid.out -> h1.in a delay'),
    });
    await check('good.yaml', { directory });
  });

  test('a model may ask for it, which the scenario can deny and which is never refused', async () => {
    class Asking extends Pass {
      init = (context) => ({ ...super.init(context), waitForInputs: true });
    }
    const last = async (scenario) => (await quietly(scenario)).of('p3.y').at(-1)[1];
    const asking = chain({ plugin: Asking });
    expect(await last(asking)).toBe(3);
    expect(await last(chain({ plugin: Asking, waitForInputs: false }))).toBe(0);
    expect(await last({ ...asking, links: [...asking.links, { from: 'p3.y', to: 'p1.x', combine: 'none' }] })).toBe(0);
  });

  test('an endless run of its events is stopped', async () => {
    const models = { t: { plugin: Ticker, parameters: { period: 0 }, waitForInputs: true } };
    await expect(simulate({ stop: 1, maxMicrosteps: 50, models })).rejects.toThrow(/time stands still.*"t"/);
  });

  describe('brings an input before the event that is due', () => {
    const run = async (plugin) => {
      const source = schedule([0, 1], [1, 2], [2, 3]);
      const models = { m: { plugin, waitForInputs: true }, source };
      const { of, warnings } = await quietly({ stop: 2, models, links: [{ from: 'source.out', to: 'm.x' }] });
      expect(warnings).toEqual([]);
      return of('m.y');
    };
    const ports = { inputs: { x: 'number' }, outputs: { y: 'number' } };
    const sampler = {
      ...ports,
      state: { x: 0, next: 0 },
      timeAdvance: ({ next }, { time }) => next - time,
      external: (state, { x }) => void (state.x = x[0]),
    };
    const Sampler = atomic({
      ...sampler,
      output: ({ x }, { emit }) => emit('y', x),
      internal: (state) => void state.next++,
    });
    const integrator = { state: { area: 0, x: 0 }, derivatives: { area: ({ x }) => x }, period: 1 };

    test.each([
      ['atomic', Sampler],
      ['stepped', Pass],
      ['settled', settled({ models: { s: Sampler }, inputs: { x: 's.x' }, outputs: { y: 's.y' }, wait: 0 })],
    ])('to %s', async (_, plugin) => {
      expect(valuesOf(await run(plugin))).toEqual([1, 2, 3]);
    });

    test("to hybrid's time event", async () => {
      const plugin = hybrid({
        ...sampler,
        state: { area: 0, x: 0, next: 0 },
        derivatives: integrator.derivatives,
        internal(state, { emit }) {
          emit('y', 10 * state.x + state.area);
          state.next++;
        },
      });
      expect(valuesOf(await run(plugin))).toEqual([10, 21, 33].map((y) => expect.closeTo(y, 6)));
    });

    test("to hybrid's samples, of which there is then one a time", async () => {
      const plugin = hybrid({
        ...ports,
        ...integrator,
        external: sampler.external,
        signals: { y: ({ x, area }) => 10 * x + area },
      });
      expect(await run(plugin)).toEqual([10, 21, 33].map((y, time) => [time, expect.closeTo(y, 6)]));
    });
  });

  test('works for a model in Python, after a table', async () => {
    const cwd = scratch({
      'load.csv': 'time,p\n0,1\n1,2\n2,3\n',
      'meter.py': `import simgate
class Meter(simgate.Plugin):
    def init(self, context):
        self.p, self.next = 0, 0
        return simgate.Description(inputs=["p"], outputs=["p"])
    def get_next_internal_event_time(self): return self.next
    def process_external_event(self, value, time, port): self.p = value
    def process_internal_event(self, time):
        self.emit("p", self.p)
        self.next += 1
simgate.serve(Meter())
`,
    });
    const models = {
      meter: { plugin: 'process', command: [python, 'meter.py'], waitForInputs: true },
      load: { plugin: 'csv', file: 'load.csv', waitForInputs: true },
    };
    const { of } = await quietly({ stop: 3, models, links: [{ from: 'load.p', to: 'meter.p' }] }, { directory: cwd });
    expect(valuesOf(of('meter.p'))).toEqual([1, 2, 3, 3]);
  });
});

describe('settled', () => {
  const observed = (keys) =>
    quietly(withLoop({ relay: { plugin: Relay } }, [{ from: 'a.y', to: 'relay.in', ...keys }]));

  test.each([0, 1])('carries only the last value of a loop, with a delay of %i', async (delay) => {
    const { of, warnings } = await observed({ settled: true, delay });
    expect([of('relay.out'), warnings]).toEqual([[[delay, expect.closeTo(8, 7)]], []]);
  });

  test('gives its operations only that value', async () => {
    const operations = [(value) => (value > 10 ? value : undefined)];
    expect((await observed({ operations })).of('relay.out')).toEqual([[0, 12]]);
    expect((await observed({ operations, settled: true })).of('relay.out')).toEqual([]);
  });

  test('tells when its own value makes it carry another', async () => {
    const { models, links } = loop();
    const { of, warnings } = await quietly({ stop: 1, models, links: [{ ...links[0], settled: true }, links[1]] });
    expect(of('b.y').at(-1)).toEqual([0, expect.closeTo(8, 7)]);
    expect(warnings).toEqual([expect.stringMatching(/settled link a.y -> b.x carried a second value.*delay/)]);
  });
});

describe('a loop that will not settle', () => {
  test.each([
    [-2, 'diverges'],
    [1.1, 'diverges'],
    [-1, 'swings without settling'],
  ])('with a gain of %f is told early', async (gain, text) => {
    const warnings = [];
    const onWarning = ({ message }) => warnings.push(message);
    await expect(simulate({ ...withLoop({}, [], gain), maxMicrosteps: 500 }, { onWarning })).rejects.toThrow(
      /stands still/,
    );
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`at 0 s, the loop through .* ${text};`))]);
  });

  test('is not one that converges slowly', async () => {
    const { of, warnings } = await quietly(withLoop({}, [], -0.99));
    expect([of('a.y').at(-1)[1], warnings]).toEqual([expect.closeTo(12 / 1.99, 6), []]);
  });
});

test('the rows of a failed run do not depend on where the models ran', async () => {
  const entry = (module, host) => ({ plugin: 'ts', module, host });
  const cwd = scratch({
    ...sources,
    'bad.ts': tickerThat("if (time === 1) throw new Error('boom')"),
    's.json': JSON.stringify({
      stop: 9,
      models: { a: { ...entry('ticker.ts', 'x'), isolate: true }, b: entry('bad.ts', 'y'), c: entry('ticker.ts', 'x') },
    }),
  });
  const rows = 'time,microstep,model,port,value\n0,0,a,out,1\n0,0,b,out,1\n0,0,c,out,1\n1,0,a,out,2\n1,0,c,out,2\n';
  for (const flags of [[], ['--workers', '2'], ['--isolate']])
    expect(await cli(['run', 's.json', ...flags], { cwd })).toMatchObject({ status: 1, stdout: rows });
});

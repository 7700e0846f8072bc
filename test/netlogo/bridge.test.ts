import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch, simulate } from '../support/simgate.js';
import { lacks } from '../support/tools.js';
import { behaviorSpace, describeWithNetLogo, libraryModel, netlogo, nlogo, runModel, slider } from './support.js';

const COUNTER = `globals [ total inbox ]
to setup clear-all reset-ticks end
to go set total total + rate tick end
to add [ amount ] set total total + amount end
to drain set total 0 end`;

describeWithNetLogo('a NetLogo model', () => {
  test('reports after setup and after every tick, the last one too', async () => {
    const { of } = await runModel(COUNTER, { tick: '100ms', outputs: { n: 'ticks' } }, { start: 0.1, stop: 0.4 });
    expect(of('m.n')).toEqual([
      [0.1, 0],
      [0.2, 1],
      [0.3, 2],
      [0.4, 3],
    ]);
  });

  test('takes inputs through globals, procedures and commands, for the tick after them', async () => {
    const entry = {
      inputs: {
        speed: { global: 'RATE' },
        gift: 'add',
        reset: 'drain',
        twice: 'add 2 * value ; a comment',
        capped: { command: 'if n > 5 [ stop ] add n', as: 'n' },
      },
      outputs: { sum: 'total', big: { reporter: 'ticks', when: 'total > 100' } },
    };
    const inputs = [
      [1, 'speed', 10],
      [2.5, 'gift', 100],
      [3, 'reset', true],
      [4.5, 'twice', 3],
      [4.5, 'capped', 7],
      [4.5, 'capped', 4],
    ];
    const { of, values } = await runModel(COUNTER, entry, { inputs, stop: 5 });
    expect(values('sum')).toEqual([0, 1, 11, 121, 10, 30]);
    expect(of('m.big')).toEqual([[3, 3]]);
  });

  test('has its globals as ports without declaring them', async () => {
    const { values } = await runModel(COUNTER, {}, { inputs: [[1.5, 'rate', 5]], record: ['m.total'] });
    expect(values('total')).toEqual([0, 1, 6, 11]);
  });

  test('converts units at its ports, and keeps its tick under another time unit', async () => {
    const directory = scratch({ 'm.nlogo': nlogo(COUNTER, [slider('rate', 1)]) });
    const model = { plugin: 'netlogo', file: 'm.nlogo' };
    const models = {
      a: { ...model, timeUnit: '1min', outputs: { length: { reporter: '2', unit: 'km' } } },
      b: { ...model, timeUnit: '1h', tick: '90s', inputs: { length: { global: 'inbox', unit: 'm' } } },
    };
    const scenario = {
      stop: 90,
      models,
      links: [{ from: 'a.length', to: 'b.length' }],
      record: ['a.length', 'b.inbox'],
    };
    const { of } = await simulate(scenario, { directory });
    expect(of('a.length')).toEqual([
      [0, 2],
      [60, 2],
    ]);
    expect(of('b.inbox')).toEqual([
      [0, 0],
      [90, 2000],
    ]);
  });

  test('passes values as data, with nested and mixed lists both ways', async () => {
    const same = [
      '" ] ask turtles [ die ] ; \\ \n é 🐑',
      '',
      0.1 + 0.2,
      5e-324,
      false,
      [],
      [1, ['a', [true, []]], 'b'],
    ];
    const converted = [
      [2n ** 53n, 2 ** 53],
      [new Uint8Array([0, 255]), [0, 255]],
      [
        { b: 1, a: [{ c: 'x' }] },
        [
          ['b', 1],
          ['a', [[['c', 'x']]]],
        ],
      ],
    ];
    const cases = [...same.map((value) => [value, value]), ...converted];
    const inputs = cases.flatMap(([value], at) => [
      [at, 'inbox', value],
      [at, 'wrapped', value],
    ]);
    const entry = {
      go: 'tick',
      inputs: { wrapped: 'set total (list value)' },
      outputs: { both: 'fput inbox (sentence total)' },
    };
    const { values } = await runModel(COUNTER, entry, { inputs, stop: cases.length });
    expect(values('both').slice(1)).toEqual(cases.map(([, value]) => [value, value]));
  });

  test('takes parameters for widgets before setup, and for other globals after clear-all too', async () => {
    const entry = {
      parameters: { rate: 7, inbox: ['x', 1] },
      setup: 'setup add rate',
      outputs: { all: 'list total inbox' },
    };
    const { values, warnings } = await runModel(COUNTER, entry, { stop: 1 });
    expect(values('all')).toEqual([
      [7, ['x', 1]],
      [14, ['x', 1]],
    ]);
    expect(warnings).toEqual([]);
  });

  test('warns if setup overrides a parameter', async () => {
    const { warnings } = await runModel(COUNTER, { parameters: { rate: 7 }, setup: 'setup set rate 2' });
    expect(JSON.stringify(warnings)).toContain('setup has changed the parameter rate');
  });

  test.each([
    ['before it acts', 'if ticks = 2 [ stop ] set total total + 1 tick', [0, 1, 2], [0, 1, 2]],
    ['after its tick', 'set total total + 1 tick if ticks = 2 [ stop ]', [0, 1, 2], [0, 1, 2]],
    ['halfway', 'set total total + 1 if ticks = 2 [ stop ] tick', [0, 1, 2, 3], [0, 1, 2]],
  ])('turns passive if go stops %s, and the rest goes on', async (_, go, totals, ticks) => {
    const code = `globals [ total ] to setup reset-ticks end to go helper ${go} end to helper stop end`;
    const entry = { outputs: { total: 'total', n: 'ticks' } };
    const { values, of, warnings } = await runModel(code, entry, { inputs: [[9, 'total', 0]], stop: 10 });
    expect([values('total'), values('n')]).toEqual([totals, ticks]);
    expect(of('source.total')).toEqual([[9, 0]]);
    expect(JSON.stringify(warnings)).toContain('inputs dropped after go ran stop: 1');
  });

  test("follows the scenario's seed, whatever is watched", async () => {
    const draws = async (seed, outputs) =>
      (await runModel(COUNTER, { go: 'add random 1e9', outputs: { ...outputs, sum: 'total' } }, { seed })).values(
        'sum',
      );
    const first = await draws(1, {});
    expect(await draws(1, { noise: 'random 10' })).toEqual(first);
    expect(await draws(2, {})).not.toEqual(first);
  });

  test('finds its included files and its data, and has its own files flushed, in any locale', async () => {
    vi.stubEnv('LC_ALL', 'C');
    onTestFinished(() => void vi.unstubAllEnvs());
    const code = `__includes [ "parts/more.nls" ] globals [ total ]
      to setup file-open "in.txt" set total file-read file-open "out.txt" end`;
    const files = { 'parts/more.nls': 'to go file-type total end', 'in.txt': '7' };
    const { directory } = await runModel(code, {}, { files });
    expect(readFileSync(join(directory, 'out.txt'), 'utf8')).toBe('777');
  });

  const hasTable = !netlogo || existsSync(join(netlogo.extensions, '.bundled/table'));
  test.skipIf(lacks(hasTable, "NetLogo's table extension", { inRegistry: false }))(
    'uses bundled extensions',
    async () => {
      const entry = { inputs: { order: 'add table:get table:from-list value "n"' }, outputs: { sum: 'total' } };
      const { values } = await runModel(`extensions [ table ] ${COUNTER}`, entry, { inputs: [[0, 'order', { n: 5 }]] });
      expect(values('sum')).toEqual([0, 6, 7, 8]);
    },
  );
});

describeWithNetLogo('through simgate and on its own', () => {
  const wolves = libraryModel('Sample Models/Biology/Wolf Sheep Predation');
  const hasLibrary = !netlogo || wolves !== undefined;

  test.skipIf(lacks(hasLibrary, "NetLogo's models library", { inRegistry: false }))(
    'Wolf Sheep Predation gives the same results for the same inputs and seed',
    async () => {
      const metrics = ['count sheep', 'count wolves', 'sum [ xcor ] of turtles', '[ who ] of one-of sheep'];
      const alone = await behaviorSpace(wolves, {
        setup: 'set model-version "sheep-wolves-grass" random-seed -42 setup',
        go: 'if ticks = 20 [ set wolf-reproduce 9 ] if ticks = 40 [ ask n-of 15 sheep [ die ] ] go',
        steps: 100,
        metrics,
      });
      const entry = {
        file: wolves,
        seed: -42,
        parameters: { 'model-version': 'sheep-wolves-grass' },
        inputs: { cull: 'ask n-of value sheep [ die ]' },
        outputs: Object.fromEntries(metrics.map((metric, i) => [`metric${i}`, metric])),
      };
      const inputs = [
        [20, 'wolf-reproduce', 9],
        [40.5, 'cull', 15],
      ];
      const { values } = await runModel('', entry, { inputs, stop: 100 });
      expect(alone).toHaveLength(101);
      metrics.forEach((_, i) => expect(values(`metric${i}`)).toEqual(alone.map((row) => row[i])));
    },
  );
});

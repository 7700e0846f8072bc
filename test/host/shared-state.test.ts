import { describe, expect, it } from 'vitest';
import { builtFmu } from '../support/fmus.js';
import { schedule } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';

/** A model that emits the expression at 0 s and 1 s. */
const emitting = (prelude, expression) => `${prelude}
  import { stepped } from 'simgate';
  export default stepped({ outputs: { out: 'any' }, period: 1, step: (_, __, { emit }) => emit('out', ${expression}) });`;

const classThat = (body, prelude = '') => `${prelude}
  export default class Model {
    time = 0;
    init() { return { inputs: [], outputs: ['out'] }; }
    getNextInternalEventTime() { return this.time; }
    processInternalEvent() { this.time++; }
    ${body}
  }`;

const COUNTER = 'let n = 0; export const next = () => ++n;';
const COMMON_COUNTER = 'let n = 0; exports.next = () => ++n;';
const inPackage = (name, manifest, files) =>
  Object.fromEntries(
    Object.entries({ 'package.json': JSON.stringify({ name, ...manifest }), ...files }).map(([file, text]) => [
      `node_modules/${name}/${file}`,
      text,
    ]),
  );
const LIBRARY = {
  'ids.ts': COUNTER,
  'ids.mjs': COUNTER,
  'ids.cjs': COMMON_COUNTER,
  'middle.ts': "export * from './ids.js';",
  'data.json': '{ "n": 0 }',
  ...inPackage('modern', { type: 'module', exports: './main.js' }, { 'main.js': "export { next } from 'classic';" }),
  ...inPackage(
    'classic',
    { main: 'main.js' },
    { 'main.js': "module.exports = require('./ids');", 'ids.js': COMMON_COUNTER },
  ),
  ...inPackage('picky', { main: 'main.js' }, { 'main.js': `module.paths.length; ${COMMON_COUNTER}` }),
};

async function outputs(files, { entry = { plugin: 'ts', module: 'm.ts' }, options, ...settings } = {}) {
  const directory = scratch({ ...LIBRARY, ...files });
  const scenario = { stop: 1, models: { 'm{1..3}': entry }, ...settings };
  const { events, summary } = await simulate(scenario, { directory, onWarning: () => {}, ...options });
  return { values: events.map(({ value }) => value), warnings: summary.warnings.map(({ message }) => message) };
}

const APART = { values: [1, 1, 1, 2, 2, 2], warnings: [] };
const TOGETHER = [1, 2, 3, 4, 5, 6];

describe('each model has its own', () => {
  it.each([
    ['closure', 'const next = ((n) => () => ++n)(0);', 'next()'],
    ['static field', 'class Job { static count = 0; id = ++Job.count; }', 'new Job().id'],
    ['field of a function', 'function next() { return (next.n = (next.n ?? 0) + 1); }', 'next()'],
    ['imported file', "import { next } from './middle.js';", 'next()'],
    ['ES module', "import { next } from './ids.mjs';", 'next()'],
    ['CommonJS file', "import ids from './ids.cjs';", 'ids.next()'],
    ['JSON file', "import data from './data.json';", '++data.n'],
    ['package', "import { next } from 'modern';", 'next()'],
    ['dynamic import', "const { next } = await import('classic');", 'next()'],
    [
      'required package',
      "import { createRequire } from 'node:module'; const ids = createRequire(import.meta.url)('classic');",
      'ids.next()',
    ],
  ])('%s', async (_, prelude, expression) =>
    expect(await outputs({ 'm.ts': emitting(prelude, expression) })).toEqual(APART),
  );

  it('state on threads too', async () =>
    expect(
      await outputs({ 'm.ts': emitting("import { next } from 'modern';", 'next()') }, { options: { workers: 2 } }),
    ).toEqual(APART));

  it('copy, in which two ways to a file lead to one', async () => {
    const model = emitting(
      "import * as a from './middle.js'; import * as b from './ids.ts';",
      '(a.next(), b.next() / 2)',
    );
    expect(await outputs({ 'm.ts': model })).toEqual(APART);
  });

  const counting = classThat('getOutputEvent() { return next(); }', "import { next } from './ids.js';");

  it.each([
    ['class', counting],
    ['definition', "import Model from './m.js'; export default { create: () => new Model() };"],
  ])("copy of a plugin's %s", async (_, text) =>
    expect(await outputs({ 'm.ts': counting, 'p.ts': text }, { entry: { plugin: './p.ts' } })).toEqual(APART),
  );

  it('copy of a group that is written as code', async () => {
    const group = "import Model from './m.js'; export default { models: { 'm{1..3}': { plugin: Model } } };";
    const models = { g: { plugin: 'ts', module: 'g.ts' } };
    expect(await outputs({ 'm.ts': counting, 'g.ts': group }, { models })).toEqual(APART);
  });

  it('discrete part of an FMU', async () => {
    const part = `import { next } from './ids.js';
      export default class { outputs = ['n']; start(fmu) { fmu.emit('n', next()); } }`;
    const entry = { plugin: 'fmu', file: builtFmu('examples/barrel-factory/tank.fmu'), discrete: 'part.ts' };
    expect(await outputs({ 'part.ts': part }, { entry, record: ['m{1..3}.n'] })).toEqual({
      values: [1, 1, 1],
      warnings: [],
    });
  });

  it('link operation', async () => {
    const files = {
      'count.ts': "import { next } from './ids.js'; export default next;",
      'm.ts': `import { atomic } from 'simgate';
        export default atomic({ inputs: { in: 'number' }, outputs: { out: 'number' }, external: (_, bag, { emit }) => emit('out', bag.in[0]) });`,
    };
    const models = { feed: schedule([0, 0], [1, 0]), 'm{1..3}': { plugin: 'ts', module: 'm.ts' } };
    const links = [{ from: 'feed.out', to: 'm{1..3}.in', operations: [{ module: 'count.ts' }] }];
    expect(await outputs(files, { models, links, record: ['m{1..3}.out'] })).toEqual(APART);
  });
});

describe('a class behaves as it is written in each copy', () => {
  it.each([
    ['a static field', 'static n = 0; getOutputEvent() { return ++this.constructor.n; }'],
    ['instanceof', 'getOutputEvent() { return this instanceof Model && !({} instanceof Model) ? this.time : 0; }'],
    ['a method that is passed on', 'same(x) { return x; } getOutputEvent() { return [this.time].map(this.same)[0]; }'],
    [
      'a method that is replaced',
      'value() { return 1; } getOutputEvent() { const v = this.value(); this.value = () => 2; return v; }',
    ],
    [
      'accessors',
      'get n() { return this.k; } set n(k) { this.k = k; } getOutputEvent() { this.n = this.time; return this.n; }',
    ],
    ['a private field', '#n = 0; getOutputEvent() { return ++this.#n; }'],
    ['an arrow function', 'getOutputEvent = () => this.time;'],
    ['a reference to itself', 'box = { owner: this }; getOutputEvent() { return this.box.owner.time; }'],
    [
      'a constructor that calls',
      'constructor() { this.keep(); } keep() { this.me = this; } getOutputEvent() { return this.me.time; }',
    ],
  ])('with %s', async (_, body) => expect(await outputs({ 'm.ts': classThat(body) })).toEqual(APART));

  it('with a superclass', async () => {
    const base = classThat('getOutputEvent() { return this.time - 1; }');
    const model = `import Base from './base.js';
      export default class extends Base { getOutputEvent() { return super.getOutputEvent() + Number(this instanceof Base); } }`;
    expect(await outputs({ 'base.ts': base, 'm.ts': model })).toEqual(APART);
  });
});

describe('what is shared', () => {
  it('is told for a global', async () => {
    const { warnings } = await outputs({
      'm.ts': emitting('const box = (globalThis.testBox ??= { n: 0 });', '++box.n'),
    });
    expect(warnings).toEqual([expect.stringContaining('models share globalThis.testBox')]);
  });

  it('is told for a package that cannot be copied', async () => {
    const { warnings } = await outputs({ 'm.ts': emitting("import { next } from 'picky';", 'next()') });
    expect(warnings).toEqual([expect.stringMatching(/"picky" cannot be copied.*sharedModules/)]);
  });

  it('is told for a package that is too large', async () => {
    const files = {
      ...inPackage('large', {}, { 'index.js': `/*${' '.repeat(2e6)}*/` }),
      'm.ts': emitting("import 'large';", '1'),
    };
    const { warnings } = await outputs(files, { models: { 'm{1..60}': { plugin: 'ts', module: 'm.ts' } } });
    expect(warnings).toEqual([expect.stringContaining('"large" is too large')]);
  });

  it.each([
    ['./ids.ts', './ids.js'],
    ['m.ts', './ids.js'],
    ['classic', 'modern'],
    ['picky', 'picky'],
  ])('on request is quiet: %s', async (listed, imported) => {
    const files = { 'm.ts': emitting(`import { next } from '${imported}';`, 'next()') };
    expect(await outputs(files, { sharedModules: [listed] })).toEqual({ values: TOGETHER, warnings: [] });
  });

  it('must exist', async () =>
    expect((await outputs({ 'm.ts': emitting('', '1') }, { sharedModules: ['clasic'] })).warnings).toEqual([
      'sharedModules: there is no file or package "clasic"',
    ]));
});

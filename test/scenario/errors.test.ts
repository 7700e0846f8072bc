import { check } from 'simgate';
import { expect, test } from 'vitest';
import { sources } from '../support/models.js';
import { cli, scratch } from '../support/simgate.js';

const GOOD = `stop: 5
models:
  orders:
    plugin: schedule
    events:
      - { at: 0.5, port: open, value: true }
  relay:
    plugin: ts
    module: ./relay.ts
    isolate: false
links:
  - from: orders.open
    to: relay.in
    operations: [{ scale: 2 }]
record: [relay.out]
`;

async function refusal(text, files = {}) {
  const error = await check('s.yaml', { directory: scratch({ ...sources, ...files, 's.yaml': text }) }).then(
    () => expect.unreachable(),
    (error) => error,
  );
  expect(error.name).toBe('InputError');
  return `${error.message.replace(/^\/\S*\//, '')} | ${error.hint}`;
}

test.each([
  ['stop:', 'stpo:', 1, 'stop'],
  ['plugin: schedule', 'plugin: shedule', 4, 'schedule'],
  ['plugin: schedule', 'plugn: schedule', 4, 'plugin'],
  ['events:', 'evnts:', 5, 'events'],
  ['port: open', 'prot: open', 6, 'port'],
  ['module:', 'modul:', 9, 'module'],
  ['./relay.ts', './relai.ts', 9, 'relay.ts'],
  ['isolate:', 'isolated:', 10, 'isolate'],
  ['orders.open', 'order.open', 12, 'orders'],
  ['orders.open', 'orders.opne', 12, 'open'],
  ['to: relay.in', 'to: relay.inn', 13, 'in'],
  ['to: relay.in', 'too: relay.in', 13, 'to'],
  ['scale:', 'scal:', 14, 'scale'],
  ['[relay.out]', '[relay.Out]', 15, 'out'],
])('%s misspelt as %s gives line %i and suggests %s', async (right, wrong, line, nearest) => {
  expect(await refusal(GOOD.replace(right, wrong))).toMatch(new RegExp(`^s.yaml:${line}: .*Did you mean "${nearest}"`));
});

test.each([
  ['stop: 5', 'stop: soon', /^s.yaml:1: stop: expected a time.*found "soon"/],
  ['stop: 5', 'stop: 0,5', /^s.yaml:1: .*decimals with a point/],
  ['stop: 5', 'stop: -1', /^s.yaml:1: .*before the start/],
  ['stop: 5', 'seed: 1', /no stop time/],
  ['stop: 5', 'stop: 400d\nresolution: 1ns', /^s.yaml:2: .*1e-7 or coarser/],
  ['stop: 5', 'stop: 5\nstop: 6', /^s.yaml:2: "stop" is given twice/],
  ['stop: 5', 'extends: s.yaml', /^s.yaml:1: .*includes itself/],
  ['    plugin: ts', '\tplugin: ts', /^s.yaml:8: .*Indent with spaces/],
  ['    module: ./relay.ts\n', '', /^s.yaml:7: model "relay": "module" is missing/],
  ['to: relay.in', 'to: relay', /^s.yaml:13: to: expected MODEL.PORT/],
  ['to: relay.in', 'to: relay.out', /^s.yaml:13: .*one of its outputs/],
  ['to: relay.in', 'to: relay.in\n    delay: -1', /^s.yaml:14: delay: expected a time of 0 or more/],
  ['to: relay.in', 'to: relay.in\n    delay: 1e-12', /^s.yaml:14: .*shorter than a tick/],
  ['  relay:', '  re.lay:', /^s.yaml:7: .*no dot/],
  [
    'plugin: ts\n    module: ./relay.ts',
    'plugin: process\n    command: [no-such-program]',
    /^s.yaml:9: .*"no-such-program": it was not found/,
  ],
  [GOOD, '', /not a scenario/],
])('%j as %j is explained', async (right, wrong, message) => {
  expect(await refusal(GOOD.replace(right, wrong))).toMatch(message);
});

test('a syntax error in a model gives its file and line', async () => {
  expect(await refusal(GOOD, { 'relay.ts': '\n\nexport default class {{' })).toMatch(/^s.yaml:9: .*relay\.ts:3:/);
});

test('an error in an extended file points into that file', async () => {
  const files = { 'base.yaml': GOOD.replace('port: open', 'prot: open') };
  expect(await refusal('extends: base.yaml\nmodels:\n  orders: { isolate: false }\n', files)).toMatch(/^base.yaml:6: /);
});

const aliasBomb = [
  'a0: &a0 [1, 1]',
  ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`),
].join('\n');

test.each([
  ['size', `# ${'x'.repeat(2 ** 24)}`, /limit of 16 MiB/],
  ['nesting', `stop: ${'['.repeat(100_000)}`, /more than 64 levels/],
  ['aliases', aliasBomb, /aliases expand to more than/],
  ['an alias inside its own anchor', 'models: &m { a: *m }', /no anchor &m/],
  ['ranges', 'stop: 1\nmodels: { "m{1..99999999}": { plugin: ts } }', /more than 1000000 names/],
])('the limit on %s gives a clear refusal', async (_, text, message) => {
  expect(await refusal(text)).toMatch(message);
});

test('the command line shows bad input in a few lines, with status 2', async () => {
  const cwd = scratch({ ...sources, 's.yaml': GOOD, 'bad.yaml': GOOD.replace('relay.in', 'relay.inn') });
  const [good, bad, flag, set] = await Promise.all(
    [
      ['check', 's.yaml'],
      ['check', 'bad.yaml'],
      ['run', 's.yaml', '--stpo', '1'],
      // With `run`, a note on compiling the addon would come first wherever that is out of date.
      ['check', 's.yaml', '--set', 'rely.delay=1'],
    ].map((words) => cli(words, { cwd })),
  );
  expect(good).toMatchObject({ status: 0, stdout: 's.yaml is valid: 2 models, 1 link, 1 recorded port\n' });
  expect(bad).toMatchObject({
    status: 2,
    stderr: 'error: bad.yaml:13: model "relay" has no input "inn"\n  Did you mean "in"?\n',
  });
  expect(flag).toMatchObject({ status: 2, stderr: expect.stringContaining('--stop') });
  expect(set).toMatchObject({ status: 2, stderr: 'error: --set: there is no model "rely"\n  Did you mean "relay"?\n' });
});

import { expect, test } from 'vitest';
import { sources } from '../support/models.js';
import { cli, scratch, simulate } from '../support/simgate.js';

const BASE = `stop: 10
models:
  clock: { plugin: ts, module: ticker.ts, parameters: { first: 1, count: 1 } }
  café: { plugin: ts, module: relay.ts, parameters: { delay: 2 } }
links:
  - { from: clock.out, to: café.in }
record: [café.out]
`;

const timesOf = async (files, options = {}) => {
  const { events } = await simulate('s.yaml', {
    directory: scratch({ ...sources, ...files }),
    onWarning: () => {},
    ...options,
  });
  return events.map(({ model, port, time }) => `${model}.${port}@${time}`);
};

test.each([
  ['UTF-8', BASE],
  ['a byte-order mark and CRLF', `\ufeff${BASE.replaceAll('\n', '\r\n')}`],
  ['CR alone', BASE.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${BASE}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${BASE}`, 'utf16le').swap16()],
  ['a Windows code page', Buffer.from(BASE, 'latin1')],
  ['Windows paths', BASE.replace('ticker.ts', '.\\ticker.ts')],
  ['no-break spaces', BASE.replace('stop: ', 'stop:\u00a0').replaceAll('\n  ', '\n\u00a0\u00a0')],
  ['document markers', `---\n${BASE}...\n`],
])('a scenario saved with %s gives the same result', async (_, content) => {
  expect(await timesOf({ 's.yaml': content })).toEqual(['café.out@3']);
});

test('JSON indented with tabs is a scenario', async () => {
  const json = JSON.stringify({ stop: 0, models: { t: { plugin: 'ts', module: 'ticker.ts' } } }, null, '\t');
  expect(await timesOf({ 's.yaml': json })).toEqual(['t.out@0']);
});

test('one anchor serves a thousand models, with merge keys', async () => {
  const copies = Array.from({ length: 1000 }, (_, i) => `  m${i}: { <<: *m, parameters: { first: ${i + 1} } }`);
  const text = [
    'stop: 1',
    'models:',
    '  first: &m { plugin: ts, module: ticker.ts, parameters: { count: 1 } }',
    ...copies,
  ].join('\n');
  expect(await timesOf({ 's.yaml': text })).toEqual(['first.out@0', 'm0.out@1']);
});

test('`extends` merges parameters, keeps paths with their file, and can reroute links', async () => {
  const files = {
    'base/relay.ts': sources['relay.ts'],
    'base/ticker.ts': sources['ticker.ts'],
    'ticker.ts': 'not this one',
    'base/base.yaml': BASE,
    's.yaml': `extends: base/base.yaml
models:
  clock: { parameters: { first: 2 } }
  network: { plugin: ts, module: relay.ts, parameters: { delay: 0.5 } }
unlink: [{ from: clock.out, to: café.in }]
links:
  - { from: clock.out, to: network.in }
  - { from: network.out, to: café.in }
record: [network.out]
`,
  };
  expect(await timesOf(files)).toEqual(['network.out@2.5', 'café.out@4.5']);
});

test('a model set to null goes, with its links', async () => {
  expect(
    await timesOf({ 'base.yaml': BASE, 's.yaml': 'extends: base.yaml\nmodels: { café: null }\nrecord: [clock.out]\n' }),
  ).toEqual(['clock.out@1']);
});

test('ranges make a chain', async () => {
  const text = `stop: 9
models:
  r0: { plugin: ts, module: ticker.ts, parameters: { count: 1 } }
  r{1..3}: { plugin: ts, module: relay.ts, parameters: { delay: 1 } }
links:
  - from: r{0..2}.out
    to: r{1..3}.in
record: ['r{2..3}.out']
`;
  expect(await timesOf({ 's.yaml': text })).toEqual(['r2.out@2', 'r3.out@3']);
});

test('a group is used twice, nested, with parameters from outside', async () => {
  const files = {
    'parts/pair.yaml': `models:
  a: { plugin: ts, module: ../relay.ts, parameters: { delay: 1 } }
  b: { plugin: ts, module: ../relay.ts, parameters: { delay: 1 } }
links: [{ from: a.out, to: b.in }]
inputs: { in: a.in }
outputs: { out: b.out }
`,
    's.yaml': `stop: 99
models:
  clock: { plugin: ts, module: ticker.ts, parameters: { count: 1 } }
  line:
    plugin: group
    models:
      first: { plugin: group, file: parts/pair.yaml }
      second: { plugin: group, file: parts/pair.yaml, parameters: { a.delay: 10 } }
    links: [{ from: first.out, to: second.in }]
    inputs: { in: first.in }
    outputs: { out: second.out }
links: [{ from: clock.out, to: line.in }]
record: [line.out, line/first/b.out]
`,
  };
  expect(await timesOf(files)).toEqual(['line/first/b.out@2', 'line.out@13']);
  expect(await timesOf(files, { set: { 'line/second/b.delay': 20, 'line.first.a.delay': 3 } })).toEqual([
    'line/first/b.out@4',
    'line.out@34',
  ]);
});

test('check --graph prints Mermaid, and points out only the cycle with no lookahead', async () => {
  const text = `stop: 1
models:
  a"<b>: &relay { plugin: ts, module: relay.ts }
  b: *relay
  slow: { <<: *relay, parameters: { lookahead: 1 } }
links:
  - { from: a"<b>.out, to: b.in }
  - { from: b.out, to: a"<b>.in }
  - { from: slow.out, to: slow.in }
`;
  const { stdout, stderr } = await cli(['check', 's.yaml', '--graph'], {
    cwd: scratch({ ...sources, 's.yaml': text }),
  });
  expect(stdout.split('\n').map((line) => line.trim())).toEqual([
    'flowchart LR',
    'm0["a#34;#60;b#62; (ts)"]',
    'm1["b (ts)"]',
    'm2["slow (ts)"]',
    'm0 ==>|"out → in"| m1',
    'm1 ==>|"out → in"| m0',
    'm2 -->|"out → in"| m2',
    '%% cycle with no lookahead: "a#34;#60;b#62;, b"',
    '',
  ]);
  expect(stderr).toContain('a cycle with no lookahead joins a"<b>, b.');
});

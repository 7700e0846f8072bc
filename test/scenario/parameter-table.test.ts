import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, simulate } from '../support/simgate.js';

const ECHO = `export default class {
  due = 0;
  init({ parameters }) { this.given = { ...parameters }; return { inputs: [], outputs: ['out'] }; }
  getNextInternalEventTime() { return this.due; }
  processInternalEvent() { this.due = Infinity; }
  getOutputEvent() { return this.given; }
}`;

async function parametersOf(table, more = '', options = {}) {
  const folder = scratch({
    'echo.mjs': ECHO,
    'data/h.csv': table,
    's.yaml': `stop: 1\nmodels:\n  h{1..3}:\n    plugin: ts\n    module: echo.mjs\n    parameters: { a: 9 }\n    parameterTable: data/h.csv\n${more}`,
  });
  const { events, summary } = await simulate(join(folder, 's.yaml'), { onWarning() {}, ...options });
  return [...events.map(({ value }) => value), ...summary.warnings.map(({ message }) => message)];
}

test('each model gets its row, by order or by name, and an empty cell keeps the common value', async () => {
  const expected = [
    { a: 1.5, b: 'gas' },
    { a: 9, b: '007' },
    { a: 3, b: [1, 2] },
  ];
  expect(await parametersOf('a,b\n1.5,gas\n,007\n3,"[1, 2]"\n')).toEqual(expected);
  expect(await parametersOf('\ufeffmodel;a;b\r\nh3;3;[1, 2]\r\n1;1,5;gas\r\nh2;;007\r\n')).toEqual(expected);
});

test('a later entry and --set outrank the table', async () => {
  const given = await parametersOf('a\n1\n2\n3\n', '  h2: { parameters: { a: 20 } }', { set: { 'h3.a': 30 } });
  expect(given).toEqual([{ a: 1 }, { a: 20 }, { a: 30 }]);
});

test('a table that does not fit the range is told', async () => {
  await expect(parametersOf('a\n1\n2\n')).rejects.toThrow(/s.yaml:7.*has 2 rows, but "h\{1..3\}" is 3 models/);
  await expect(parametersOf('model,a\nh1,1\nh3,1\n')).rejects.toThrow('no row for "h2"');
  await expect(parametersOf('model,a\nh1,1\nh1,1\n')).rejects.toThrow('h.csv:3: "h1" has a row already');
  expect((await parametersOf('model,a\n1,1\n2,2\n3,3\n4,4')).at(-1)).toMatch(/^1 of the rows .* no model/);
});

test("a row may set a table model's file, which starts from the table, and a group's members", async () => {
  const folder = scratch({
    'data/loads.csv': 'file\nx.csv\ny.csv\n',
    'data/x.csv': 'time,p\n0,1\n',
    'data/y.csv': 'time,p\n0,2\n',
    'data/groups.csv': 'm.a\n5\n6\n',
    'echo.mjs': ECHO,
    's.yaml': `stop: 1
models:
  load{1..2}: { plugin: csv, parameterTable: data/loads.csv }
  g{1..2}: { plugin: group, parameterTable: data/groups.csv, models: { m: { plugin: ts, module: echo.mjs } } }`,
  });
  const { events } = await simulate(join(folder, 's.yaml'));
  expect(events.map(({ value }) => value)).toEqual([1, 2, { a: 5 }, { a: 6 }]);
});

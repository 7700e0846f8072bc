import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readValueTable } from '../../src/scenario/value-table.js';
import { design, parseAxis, parseSeeds, shardOf } from '../../src/sweep/design.js';
import { hashInputFiles } from '../../src/sweep/input-files.js';
import { scratch } from '../support/simgate.js';

test.each([
  ['0..0.4:0.1', ['0.0', '0.1', '0.2', '0.3', '0.4']],
  ['2..-1,9', ['2', '1', '0', '-1', '9']],
  ['[1,2], {a: 1, b: 2},"x,y",it\'s,../a.csv', ['[1,2]', '{a: 1, b: 2}', '"x,y"', "it's", '../a.csv']],
])('--vary %s', (text, values) => expect(parseAxis(`m.a=${text}`).values).toEqual(values));

test.each(['m.a', 'm.a=1,,2', 'm.a=0..1:0.3', 'm.a=0..1:0', 'm.a=[1,2', 'm.a=1e3..1e4', 'm.a=1..9999999'])(
  '--vary %s is refused',
  (text) => expect(() => parseAxis(text)).toThrow(expect.objectContaining({ name: 'InputError' })),
);

test('seeds and shards', () => {
  expect([parseSeeds('2', undefined), parseSeeds('2', 10), parseSeeds('3,7..8', undefined)]).toEqual([
    [1, 2],
    [10, 11],
    [3, 7, 8],
  ]);
  for (const text of ['0', '1,1', 'x', '1.5,2']) expect(() => parseSeeds(text, undefined)).toThrow('--seeds');
  const { runs } = design(undefined, [], [1, 2, 3, 4, 5]);
  expect(shardOf(runs, '2/3').map(({ run }) => run)).toEqual(['run-002', 'run-005']);
  for (const shard of ['0/3', '4/3', '3']) expect(() => shardOf(runs, shard)).toThrow('from 1 to N');
});

const read = async (text) => {
  const warnings = [];
  const { rows } = await readValueTable(join(scratch({ 't.csv': text }), 't.csv'), (line) => warnings.push(line));
  return [...rows.flatMap(({ cells }) => cells), ...warnings];
};

test('a table of values, however it was saved', async () => {
  const cells = ['1.5', 'true', '"007"', 'Köln'];
  expect(await read('a,b,c,d\n1.5,TRUE,007,Köln')).toEqual(cells);
  expect(await read('sep=;\r\na;b;c;d;\r\n1,5; WAHR ;007;Köln;\r\n')).toEqual(cells);
  expect(await read(Buffer.from('\ufeffa\tb\tc\td\n1,5\ttrue\t007\tKöln\n', 'utf16le'))).toEqual(cells);
  expect(await read('a,b\n"1,500",2')).toEqual(['1500', '2', expect.stringContaining('t.csv:2: took "1,500" as 1500')]);
  await expect(read('a,b\n1,5,2')).rejects.toThrow('t.csv:2: the row has 3 cells');
  await expect(read('a;b\n1,5;2.5')).rejects.toThrow('decimal comma');
  await expect(read('a,a\n1,2')).rejects.toThrow('two columns');
  await expect(read('a,b\n')).rejects.toThrow('rows under it');
});

test('the files that a scenario stands on', () => {
  const folder = scratch({
    's.yaml': 'extends: sub/base.yaml # not unused.csv\nmodels:\n  a: { file: my data.csv, command: [python3, m.py] }',
    'sub/base.yaml': 'models:\n  b:\n    module: ./b.ts',
    'sub/b.ts': "import { c } from './c.js';",
    'm.py': 'import helper',
    ...Object.fromEntries(['sub/c.ts', 'helper.py', 'my data.csv', 'unused.csv'].map((name) => [name, ''])),
  });
  expect(
    Object.keys(hashInputFiles(['s.yaml'], folder, folder))
      .sort()
      .join(),
  ).toBe('helper.py,m.py,my data.csv,s.yaml,sub/b.ts,sub/base.yaml,sub/c.ts');
});

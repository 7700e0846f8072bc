import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch, simulate } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { fmi3Model, output } from './fmi3-models.js';
import { driven, lastValue, times } from './models.js';

const [sources, folder] = ['test/fmu-wrapper/fmi3', 'test/build/sawtooth'].map((path) => join(root, path));
const file = join(folder, 'sawtooth.fmu');

beforeAll(() => {
  mkdirSync(folder, { recursive: true });
  execFileSync('cc', ['-shared', '-fPIC', join(sources, 'sawtooth.c'), '-o', join(folder, 'sawtooth.so'), '-lm']);
  const files = {
    'modelDescription.xml': readFileSync(join(sources, 'modelDescription.xml')),
    'binaries/x86_64-linux/sawtooth.so': readFileSync(join(folder, 'sawtooth.so')),
  };
  writeFileSync(file, zipSync(files));
});

async function recorded(name, entry = {}, inputs = []) {
  return (await simulate(driven({ file, ...entry }, inputs, [name]))).of(`m.${name}`);
}

describe('event mode', () => {
  test("an early return gives the FMU's own event time", async () => {
    const parameters = { top: 0.42 };
    expect(await recorded('wrapped', { parameters })).toEqual([
      [0.42, true],
      [0.84, true],
    ]);
    expect(times(await recorded('x', { parameters }))).toEqual([0, 0.42, 0.5, 0.84, 1]);
  });

  test('an input before it takes the early return back', async () => {
    const wraps = await recorded('wrapped', { parameters: { top: 0.44 } }, [[0.42, 'slope', 0.1]]);
    expect(wraps).toEqual([[0.62, true]]);
  });

  test('a time event between two ticks is met, and one on a communication point is one instant', async () => {
    expect(await recorded('thirds')).toEqual([
      [0, 0],
      [0.333333333, 1],
      [0.666666667, 2],
      [1, 3],
    ]);
  });

  test('a discarded step is taken in shorter ones', async () => {
    expect(lastValue(await recorded('x', { parameters: { longestStep: 0.01 } }))).toBeCloseTo(1, 12);
  });
});

describe('clocks', () => {
  test('a periodic one ticks from its shift on, and its variables go out only then', async () => {
    expect(await recorded('sample')).toEqual([0.1, 0.4, 0.7, 1].map((time) => [time, expect.closeTo(time, 12)]));
  });

  test('the FMU may choose the interval, once or at each tick', async () => {
    expect(times(await recorded('chosen', { parameters: { period: 0.4 } }))).toEqual([0, 0.4, 0.8]);
    expect(times(await recorded('doubling'))).toEqual([0.05, 0.15, 0.35, 0.75]);
  });

  test('a link triggers one, whose input waits for it and starts a countdown', async () => {
    const inputs = [
      [0.11, 'delay', 0.2],
      [0.21, 'trigger', true],
      [0.6, 'trigger', true],
      [0.6, 'delay', 0],
    ];
    expect(times(await recorded('countdown', {}, inputs))).toEqual([0.41, 0.6]);
  });
});

describe('variables', () => {
  test('an array has the size of its structural parameter', async () => {
    const echo = await recorded('echo', { parameters: { n: 3, vector: '1 2 3' } }, [[0.8, 'vector', [4, 5, 6]]]);
    expect(echo).toEqual([
      [0, [1, 2, 3]],
      [0.5, [1, 2, 3]],
      [1, [4, 5, 6]],
    ]);
  });

  test.each(['time,vector\n0,0 2\n1,1 4\n', 'time,vector[1],vector[2]\n0,0,2\n1,1,4\n'])(
    'an array is interpolated from a table',
    async (csv) => {
      const input = join(scratch({ 'in.csv': csv }), 'in.csv');
      expect(await recorded('echo', { input })).toEqual([
        [0, [0, 2]],
        [0.5, [0.5, 3]],
        [1, [1, 4]],
      ]);
    },
  );

  test('an element of an array can be watched', async () => {
    const events = [{ when: 'echo[2] > 1', emit: { seen: 'echo' } }];
    expect(
      await recorded('seen', { events }, [
        [0.2, 'vector', [2, 0]],
        [0.6, 'vector', [0, 2]],
      ]),
    ).toEqual([[0.6, [0, 2]]]);
  });

  test('64-bit integers keep every digit', async () => {
    const big = await recorded('big', { parameters: { big: '18446744073709551615' } }, [[0.2, 'big', 2n ** 62n + 1n]]);
    expect(big).toEqual([
      [0, '18446744073709551615'],
      [0.2, 2n ** 62n + 1n],
    ]);
  });

  test('an alias is a port when it is named, and repeats no output otherwise', async () => {
    expect(await recorded('level')).toEqual(await recorded('x'));
    const { summary } = await simulate({ stop: 1, models: { m: { plugin: 'fmu', file } } });
    expect(summary.recorded.map(({ port }) => port)).toEqual(['x', 'sample', 'thirds', 'echo', 'wrapped']);
  });
});

test('a Boolean parameter has its declared value even if the code starts from another', async () => {
  const file = fmi3Model(
    { second: 'Boolean causality="parameter" variability="fixed" start="true"', y: output() },
    'int fmi3SetBoolean(void *c, REFERENCES, const bool *on) { v[Y] = *on; return 0; }',
  );
  expect(await recorded('y', { file })).toEqual([[0, 1]]);
  expect(await recorded('y', { file, parameters: { second: false } })).toEqual([[0, 0]]);
});

// What an FMU can do to the process that it runs in.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, test, vi } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { decayFmu, probeFmu, vectorFmu } from './fixtures.js';

const late = (code) => `if (m->state.time > 0.6) { ${code}; }`;

describe('an FMU that ends the process is named in the last line:', () => {
  test.each([
    ['crashed (SIGSEGV)', { step: late('*(volatile int *)0 = 1') }],
    ['crashed (SIGSEGV)', { prelude: 'int deep(int n) { return deep(n + 1) + 1; }', step: late('deep(0)') }],
    ['crashed (SIGABRT)', { step: late('abort()') }],
    ['called exit', { step: late('exit(0)') }],
  ])('%s, %#', async (cause, quirk) => {
    const TMPDIR = scratch();
    const { status, stderr } = await cli(['run', probeFmu(quirk)], { env: { TMPDIR } });
    expect(status).toBe(1);
    expect(stderr.trimEnd().split('\n').at(-1)).toMatch(
      /^error: model "\w+" \(probe\.fmu\) .* at t = 0\.5\. .*isolate/,
    );
    expect(stderr).toContain(cause);
    await vi.waitFor(() => expect(readdirSync(TMPDIR)).toEqual([]), { timeout: 30_000 });
  });

  test('isolated, with its last message and the rows so far', async () => {
    const out = scratch();
    const path = probeFmu({ step: late('LOG(m, fmi2Fatal, "out of luck"); abort()') });
    const { status, stderr } = await cli(['run', path, '--isolate', '--out', out]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/out of luck.*probe\.fmu\) crashed \(SIGABRT\)/s);
    expect(stderr).not.toContain('--isolate');
    expect(readFileSync(join(out, 'table.csv'), 'utf8')).toMatch(/^0\.25,/m);
  });
});

test.each([[[]], [['--isolate']]])('what an FMU prints stays out of the results, with %j', async (flags) => {
  const path = probeFmu({ step: 'puts("by stdio"); write(1, "by hand\\n", 8); system("echo by a child")' });
  const { stdout, stderr } = await cli(['run', path, '--record', 'y', '--set', 'u=4', ...flags]);
  expect(stdout).toBe('time,y\n0,0\n0.25,1\n0.5,2\n0.75,3\n1,4\n');
  expect(stderr).toMatch(/by stdio.*by hand.*by a child/s);
});

test('a failed run leaves no folder', async () => {
  const TMPDIR = scratch();
  const { status, stderr } = await cli(['run', probeFmu({ step: late('return fmi2Error') })], { env: { TMPDIR } });
  expect([status, readdirSync(TMPDIR)]).toEqual([1, []]);
  expect(stderr).toContain('fmi2DoStep returned Error');
});

test('worker threads run an FMU with global state at the same time, and may end while it is open', async () => {
  const file = probeFmu({ prelude: 'int steps;', step: '*probe = ++steps' });
  const code = `
    const { parentPort, workerData: { library, file, leaves } } = require('node:worker_threads');
    const onEvent = ({ time, value }) => {
      if (time === 1000) parentPort.postMessage(value);
      if (time === 1000 && leaves) process.exit();
    };
    const scenario = { stop: 1000, models: { m: { plugin: 'fmu', file } }, record: ['m.probe'] };
    import(library).then(({ run }) => run(scenario, { onEvent, onLog() {} }));`;
  const inWorker = (leaves) =>
    new Promise((resolve, reject) => {
      const values = [];
      new Worker(code, { eval: true, workerData: { library: join(root, 'dist/index.js'), file, leaves } })
        .on('message', (value) => values.push(value))
        .on('error', reject)
        .on('exit', () => resolve(values));
    });
  expect(await Promise.all([inWorker(false), inWorker(true)])).toEqual([[4000], [4000]]);
});

test.each(['cs', 'me'])('FMI 1 and 3 FMUs run together, as %s', async (kind) => {
  const models = {
    old: { plugin: 'fmu', file: decayFmu(kind), step: 0.5, parameters: { k: 2 } },
    new: { plugin: 'fmu', file: vectorFmu(), interface: kind, parameters: { n: 3, rate: [1, 2, 3] } },
  };
  const { of } = await simulate({ stop: 2, models }, { onLog() {}, onWarning() {} });
  expect(of('old.minusX').at(-1)).toEqual([2, expect.closeTo(-Math.exp(-4), 5)]);
  expect(of('old.count').at(-1)).toEqual([2, 2]);
  expect(of('new.x').at(-1)).toEqual([2, [2, 4, 6].map((x) => expect.closeTo(x, 9))]);
});

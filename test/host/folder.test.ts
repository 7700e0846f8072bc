import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'simgate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { schedule, tickerThat } from '../support/models.js';
import { patiently, readResults } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';
import { canMountSmallDisk, onSmallDisk, withFileLimit } from '../support/small-disk.js';
import { lacks, root } from '../support/tools.js';

const project = (statements = '') =>
  scratch({ 'm.ts': tickerThat(statements), 's.yaml': 'stop: 1e9\nmodels:\n  m: { plugin: ts, module: m.ts }\n' });

/** Starts a run whose model never returns from its event at 600 s. */
async function startStuck(flags = ['--out', 'out']) {
  const cwd = project(
    'if (time === 600) { fs.writeSync(2, "stuck"); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); }',
  );
  const running = cli(['run', 's.yaml', ...flags], { cwd });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  await expect.poll(() => running.output.stderr, patiently).toContain('stuck');
  return { cwd, out: join(cwd, 'out'), running };
}

describe('one run at a time', () => {
  test('a second run is refused and changes nothing; after a kill the folder can be used again', async () => {
    const { cwd, out, running } = await startStuck();
    const second = ['run', 's.yaml', '--stop', '1', '--seed', '5', '--format', 'table', '--out', `${out}/../out/`];
    expect(await cli(second, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('another run is writing to'),
    });
    expect(readdirSync(out)).toEqual(['events.csv', 'run.json']);
    expect(readResults(out).summary).toMatchObject({ status: 'running', seed: 0 });
    running.child.kill('SIGKILL');
    await running;
    expect((await cli(second, { cwd })).status).toBe(0);
    expect(readdirSync(out)).toEqual(['run.json', 'table.csv']);
  });

  test('also within one process, and for a run that fails as it starts', async () => {
    const out = scratch();
    const stop = new AbortController();
    const first = run('s.yaml', { directory: project(), record: [], out, signal: stop.signal });
    await expect.poll(() => existsSync(join(out, 'run.json')), patiently).toBe(true);
    await expect(run({ stop: 1, models: { m: schedule() } }, { out })).rejects.toThrow('another run');
    const broken = { plugin: 'process', command: ['false'] };
    await expect(run({ stop: 1, models: { broken } }, { out })).rejects.toThrow('status 1');
    expect(readResults(out).summary.status).toBe('running');
    stop.abort();
    await first;
  });

  test('a run whose folder was removed fails, and leaves its successor alone', async () => {
    const { cwd, out, running } = await startStuck();
    rmSync(out, { recursive: true });
    await cli(['run', 's.yaml', '--stop', '1', '--out', 'out'], { cwd });
    running.child.kill('SIGINT');
    await running;
    expect(readResults(out).summary).toMatchObject({ status: 'done', stop: 1 });
  });

  test('a user’s own table.csv outlasts runs that write events.csv', async () => {
    const out = scratch({ 'table.csv': 'mine' });
    const scenario = { stop: 1, models: { m: schedule() } };
    await run(scenario, { out });
    await run(scenario, { out });
    await expect(run(scenario, { out, format: 'table' })).rejects.toThrow('not from a simgate run');
    expect(readFileSync(join(out, 'table.csv'), 'utf8')).toBe('mine');
  });
});

describe('during a call that never returns, the rows before it reach', () => {
  test.each([
    ['events', (time) => `${time},0,m,out,${time + 1}`],
    ['table', (time) => `${time},${time + 1}`],
  ])('%s.csv', async (format, rowAt) => {
    const { out } = await startStuck(['--out', 'out', '--format', format]);
    await expect
      .poll(() => readResults(out).rows, patiently)
      .toEqual(Array.from({ length: 600 }, (_, time) => rowAt(time)));
  });

  test('standard output', async () => {
    const { running } = await startStuck([]);
    await expect.poll(() => running.output.stdout, patiently).toMatch(/\n599,0,m,out,600\n$/);
  });
});

test('a row that a kill has torn is removed', async () => {
  const { cwd, out, running } = await startStuck();
  await expect.poll(() => readResults(out).rows, patiently).toHaveLength(600);
  await once(spawn('sh', ['-c', 'printf 600,0,m >> out/events.csv'], { cwd }), 'exit');
  running.child.kill('SIGKILL');
  await expect.poll(() => readResults(out).csv, patiently).toMatch(/\n599,0,m,out,600\n$/);
});

describe.each([
  ['a full disk', onSmallDisk, lacks(canMountSmallDisk(), 'a user namespace', { inRegistry: false }), /ENOSPC/],
  ['a limit on file size', withFileLimit, false, /EFBIG/],
])('%s', (_, confine, isSkipped, reason) => {
  test.skipIf(isSkipped).each([
    ['events', 1, []],
    ['table', 1, []],
    ['events', 150_000, []],
    ['events', 1, ['--isolate']],
  ])('leaves whole rows in %s.csv, and a run.json that says so (%i letters %j)', (format, letters, flags) => {
    const cwd = project(`this.getOutputEvent = () => 'x'.repeat(${letters})`);
    const command = [process.execPath, `${root}dist/cli.js`, 'run', 's.yaml', '--format', format, '--out', 'out'];
    const [program, ...args] = confine(letters > 1 ? 400 : 40, 'out', [...command, ...flags]);
    const { status, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(reason) });
    const { csv, rows, summary } = readResults(join(cwd, 'out'));
    const rest = format === 'table' ? 'x' : `0,m,out,"""${'x'.repeat(letters)}"""`;
    expect(rows.length).toBeGreaterThan(1);
    expect(csv.slice(csv.indexOf('\n') + 1) === rows.map((_, time) => `${time},${rest}\n`).join('')).toBe(true);
    expect(summary).toMatchObject({ status: 'failed', error: expect.stringMatching(reason), timeReached: rows.length });
    if (format === 'events') expect(summary.counts.recordedEvents).toBe(rows.length);
    expect(readdirSync(join(cwd, 'out'))).toHaveLength(2);
  });
});

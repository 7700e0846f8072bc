import { appendFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { cli } from '../support/simgate.js';
import { study } from './support.js';

test('a grid with seeds runs in few processes, and each run has the bytes of simgate run', async () => {
  const { cwd, sweep, rows, read, starts } = study();
  const { status, stderr } = await sweep('--vary m.a=1,2.5 --vary m.b=0..20:10 --seeds 2 --jobs 2 --stop 6');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^12 of 12 runs done: out.runs.csv .*\n$/)]);
  expect(read('out/runs.csv')).toMatch(/^run,seed,status,m.a,m.b,m.y,m.noise,warnings,error\n/);
  expect(rows().map((row) => [row.seed, row.status, row['m.a'], row['m.b'], row['m.y']].join())).toEqual(
    [1, 2.5].flatMap((a) => [0, 10, 20].flatMap((b) => [1, 2].map((seed) => `${seed},done,${a},${b},${6 * a + b}`))),
  );
  expect(new Set(starts()).size).toBeLessThanOrEqual(2);
  const alone = await cli('run line.yaml --set m.a=2.5 --set m.b=20 --seed 2 --stop 6'.split(' '), { cwd });
  expect(read('out/run-012/events.csv')).toBe(alone.stdout);
  expect(read('out/run-011/events.csv')).not.toBe(alone.stdout);
});

test('a run that fails, crashes or leaves a global behind does not touch the others', async () => {
  const { sweep, rows, read } = study();
  const { status, stderr } = await sweep('--vary m.fault=throw,crash,global,global,none --jobs 1');
  expect(status).toBe(1);
  expect(rows().map((row) => `${row.status} ${row['m.y']}`)).toEqual([
    'failed ',
    'failed ',
    'done 5',
    'done 5',
    'done 4',
  ]);
  expect(rows()[4].seed).toBe('7');
  expect(stderr).toMatch(/run-001: .*it broke\n.*run-002: .*SIGKILL\n3 of 5 runs done, 2 failed/);
  expect(read('out/run-001/log.txt')).toContain('last words');
});

test('a sweep goes on after Ctrl-C, also from its folder alone, and never mixes with another', async () => {
  const { cwd, sweep, rows, starts } = study();
  const flags = '--vary m.fault=none,hang,none --jobs 1';
  const first = sweep(flags);
  await vi.waitUntil(() => existsSync(join(cwd, 'out/run-002/log.txt')), { timeout: 60_000 });
  first.child.kill('SIGINT');
  expect((await first).status).toBe(130);
  expect(rows().map(({ status }) => status)).toEqual(['done', 'interrupted', 'pending']);

  writeFileSync(join(cwd, 'go'), '');
  expect((await cli(['sweep', join(cwd, 'out')])).stderr).toContain('3 of 3 runs done (1 earlier)');
  expect(starts()).toHaveLength(4);

  expect((await sweep(`${flags} --stop 5`)).stderr).toContain('with another --stop');
  expect((await sweep('--seeds 3')).stderr).toContain('with other values or seeds');
  appendFileSync(join(cwd, 'line.mjs'), '\n');
  expect((await sweep(flags)).stderr).toContain('line.mjs has changed');
  rmSync(join(cwd, 'out/run-003/events.csv'));
  expect((await sweep(`${flags} --ignore-changes`)).stderr).toContain('3 of 3 runs done (2 earlier)');

  writeFileSync(join(cwd, 'out/run-003/notes.txt'), 'mine');
  expect((await sweep('--vary n.a=1 --overwrite')).status).toBe(2);
  expect(rows()).toHaveLength(3);
  expect((await sweep('--vary m.a=3 --overwrite --format parquet --report')).status).toBe(0);
  expect(rows().map((row) => row['m.y'])).toEqual(['12']);
  expect(['run-002', 'run-003/notes.txt'].map((name) => existsSync(join(cwd, 'out', name)))).toEqual([false, true]);
});

test('shards that run at once share a table of cases, as a German spreadsheet saves it', async () => {
  const { sweep, rows, starts } = study({
    'cases.csv': '\ufeffcase;m.a;m.b;seed\r\nlow;0,5;;3\r\nhigh;2;1;\r\n=x;1;1;5\r\n;;;\r\n',
  });
  const shards = await Promise.all([1, 2].map((i) => sweep(`--cases cases.csv --shard ${i}/2`)));
  expect(shards.map(({ status }) => status)).toEqual([0, 0]);
  expect(rows().map((row) => [row.case, row.seed, row['m.y']].join())).toEqual(['low,3,2', 'high,7,9', "'=x,5,5"]);
  expect(starts()).toHaveLength(3);
});

test('a misspelt model is told once, and does not block the folder', async () => {
  const { sweep } = study();
  const { status, stderr } = await sweep('--vary n.a=1,2,3 --jobs 1');
  expect([status, stderr.match(/there is no model "n"/g).length]).toEqual([2, 1]);
  const { stderr: next } = await sweep('--vary m.fault=hang --run-timeout 0.1');
  expect(next).toContain('it did not end within --run-timeout');
});

test("the user's own runs.csv is not overwritten", async () => {
  const { sweep, read } = study({ 'out/runs.csv': 'mine' });
  expect([(await sweep('--seeds 2')).status, read('out/runs.csv')]).toEqual([2, 'mine']);
});

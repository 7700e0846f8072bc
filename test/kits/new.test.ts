import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, scratch } from '../support/simgate.js';
import { hasCommand, hasPythonPackage, lacks, python } from '../support/tools.js';

const env = { PATH: dirname(python) + delimiter + process.env.PATH };

describe.each([
  ['ts', false],
  ['python', lacks(hasPythonPackage('google.protobuf'), "Python's protobuf")],
  ['cpp', lacks(['c++', 'cmake', 'protoc'].every(hasCommand), 'a C++ compiler, CMake and protoc')],
  ['java', lacks(['javac', 'protoc'].every(hasCommand), 'a JDK and protoc')],
])('simgate new %s', (language, isSkipped) => {
  test.skipIf(isSkipped)('runs at once, and passes the check that it suggests', { timeout: 900_000 }, async () => {
    const cwd = scratch();
    const folder = 'my plugin é';
    const written = await cli(['new', language, folder], { cwd, env });
    expect(written.stdout).toContain(`cd '${folder}'\n  simgate run scenario.yaml`);

    const run = await cli(['run', `${folder}/scenario.yaml`], { cwd, env });
    expect(run.status, run.stderr).toBe(0);
    const rows = run.stdout.split('\n').map((row) => row.split(','));
    const valuesAt = (...times) => rows.filter(([time]) => times.includes(time)).map((row) => row.slice(4));
    expect(valuesAt('1.5', '2.5')).toHaveLength(2);
    expect(valuesAt('1.5', '2.5')).toEqual(valuesAt('1', '2'));

    expect(run.stderr).not.toContain('warning');

    if (language === 'cpp' || language === 'java') {
      writeFileSync(
        join(cwd, folder, 'slips.yaml'),
        readFileSync(join(cwd, folder, 'scenario.yaml'), 'utf8').replace('delay: 0.5', 'dealy: 0.5, size: 1'),
      );
      const warningsOf = async (command) =>
        (await cli([command, `${folder}/slips.yaml`], { cwd, env })).stderr.match(/it does not read.*/g);
      const nearMiss = 'it does not read the parameter "dealy". Did you mean "delay"?';
      expect(await warningsOf('check')).toEqual([nearMiss]);
      expect(await warningsOf('run')).toEqual([nearMiss, 'it does not read the parameter "size"']);
    }

    const suggested = /simgate (verify-plugin .*)/.exec(written.stdout)[1].split(' ');
    const verified = await cli(suggested, { cwd: join(cwd, folder), env });
    expect(verified.stdout.match(/^\w+/gm), verified.stdout).toEqual(Array(9).fill('ok'));
    expect(verified.stdout).toContain('36 values came back unchanged');
    expect(verified.status).toBe(0);
  });
});

test.each([
  ['a file of the same name', { 'here/scenario.yaml': 'mine' }, 'here/scenario.yaml'],
  ['a file where a folder is needed', { 'here/kit': 'mine' }, 'here/kit'],
  ['a file in place of the folder', { here: 'mine' }, 'here'],
])('nothing is written if there is %s', async (_, files, obstacle) => {
  const cwd = scratch(files);
  const before = readdirSync(cwd, { recursive: true });
  const { status, stderr } = await cli(['new', 'java', 'here'], { cwd });
  expect(stderr).toContain(`${obstacle} exists already, so nothing was written`);
  expect(status).toBe(2);
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
  expect(readFileSync(join(cwd, obstacle), 'utf8')).toBe('mine');
});

test('a link to a file that does not exist yet is not written through', async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, 'here'));
  symlinkSync('../elsewhere', join(cwd, 'here/model.ts'));
  expect((await cli(['new', 'ts', 'here'], { cwd })).status).toBe(2);
  expect(existsSync(join(cwd, 'elsewhere'))).toBe(false);
});

test('a folder with other files is fine, and its name is quoted for the shell', async () => {
  const folder = "it's $HOME";
  const cwd = scratch({ [`${folder}/notes.txt`]: 'mine' });
  const { stdout } = await cli(['new', 'ts', folder], { cwd });
  const listing = spawnSync('sh', ['-c', `${/cd .*/.exec(stdout)[0]} && ls`], { cwd, encoding: 'utf8' });
  expect(listing.stdout).toBe('model.ts\nnotes.txt\nscenario.yaml\n');
});

test('an unknown language is bad input', async () => {
  const { status, stderr } = await cli(['new', 'rust', 'here'], { cwd: scratch() });
  expect(stderr).toContain('ts, python, cpp, java');
  expect(status).toBe(2);
});

// The release as a user has it: installed with no compiler at hand, and run by one Node or another.
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, vi } from 'vitest';
import { findProgram } from '../../src/platform/find-program.js';
import { lacks, root } from '../support/tools.js';
import { execute, userEnvironment } from './downloads.js';

const released = join(root, 'out/release');

export function releaseFile(ending) {
  const name = fs.readdirSync(released).find((file) => file.endsWith(ending));
  if (!name) throw new Error(`the release has no *${ending}`);
  return join(released, name);
}

export const lacksRelease = lacks(fs.existsSync(released), 'the files of `npm run release`');

/** Emulators are slow, and far more so on a busy machine. */
export const slowly = { timeout: 1_200_000 };

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 200 });

/** Installs the tarball before the tests of a file, on a path with a space and an accent. */
export function useProject() {
  const home = fs.mkdtempSync(join(tmpdir(), 'simgate-release-'));
  const project = { folder: join(home, 'mön projet'), bin: join(home, 'bin'), home, log: '', children: [] };
  project.examples = join(project.folder, 'node_modules/simgate/examples');
  beforeAll(async () => {
    const { folder, bin } = project;
    for (const path of [folder, bin]) fs.mkdirSync(path);
    fs.symlinkSync(process.execPath, join(bin, 'node'));
    fs.symlinkSync('/bin/sh', join(bin, 'sh'));
    fs.writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    const words = ['install', '--foreground-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
    const options = { cwd: folder, env: { ...userEnvironment, PATH: bin } };
    const { stdout, stderr } = await execute(
      process.execPath,
      [findProgram('npm'), ...words, releaseFile('.tgz')],
      options,
    );
    project.log = stdout + stderr;
  });
  afterAll(() => {
    project.children.forEach((child) => child.removeAllListeners('exit').kill('SIGKILL'));
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });
  return project;
}

/**
 * A folder in the project with these files, in which programs run on a host: `{ node: words, env }`.
 * Their output goes to files, since Node under Wine cannot use a Unix pipe.
 */
export function workspace(project, host, files = {}) {
  const cwd = fs.mkdtempSync(join(project.folder, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true });
    fs.writeFileSync(join(cwd, name), content);
  }
  const temporary = fs.mkdtempSync(join(project.home, 'tëmp '));
  const start = ([program, ...words], variables = {}) => {
    const logs = fs.mkdtempSync(join(project.home, 'log-'));
    const paths = ['stdout', 'stderr'].map((name) => join(logs, name));
    const descriptors = paths.map((path) => fs.openSync(path, 'a'));
    const env = { PATH: project.bin, HOME: project.home, TMPDIR: temporary, ...host.env?.(temporary), ...variables };
    const child = spawn(program, words, { cwd, env, stdio: ['ignore', ...descriptors] });
    descriptors.forEach((descriptor) => fs.closeSync(descriptor));
    project.children.push(child);
    const output = () => ({ stdout: fs.readFileSync(paths[0], 'utf8'), stderr: fs.readFileSync(paths[1], 'utf8') });
    const ended = new Promise((resolve) => child.on('exit', (status) => resolve({ status, ...output() })));
    return Object.assign(ended, { child, output });
  };
  return {
    cwd,
    temporary,
    start,
    read: (name) => fs.readFileSync(join(cwd, name), 'utf8'),
    node: (...words) => start([...host.node, ...words]),
    simgate: (...words) => start([...host.node, '../node_modules/simgate/dist/cli.js', ...words]),
  };
}

import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import * as simgate from 'simgate';
import { onTestFinished } from 'vitest';
import { root } from './tools.js';

/** A folder with these files, removed after the test. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'simgate-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a scenario, or a file, through the library. `of('model.port')` gives that port's [time, value] pairs. */
export async function simulate(scenario, options = {}) {
  const events = [];
  const summary = await simgate.run(scenario, { onEvent: (event) => events.push(event), ...options });
  const of = (name) => events.filter((e) => `${e.model}.${e.port}` === name).map((e) => [e.time, e.value]);
  return { events, summary, of };
}

/** Starts the command line. The promise also carries the process, as `child`. */
export function cli(args, { cwd = root, env = {} } = {}) {
  const child = spawn(process.execPath, [join(root, 'dist/cli.js'), ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  }
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
  return Object.assign(ended, { child, output });
}

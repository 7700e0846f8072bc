import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'simgate';
import { expect, onTestFinished } from 'vitest';
import { patiently, readResults } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';
import { hasCommand, lacks } from '../support/tools.js';

const program = hasCommand('nats-server') ? 'nats-server' : '/usr/sbin/nats-server';

export const lacksNats = lacks(hasCommand(program), 'nats-server');

/** A server on a free loopback port, stopped after the test. */
export async function startNats(flags = []) {
  let child;
  const launch = (port) =>
    new Promise((resolve, reject) => {
      let log = '';
      child = spawn(program, ['--addr', '127.0.0.1', '--port', String(port), ...flags], {
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      child.on('exit', () => reject(new Error(log)));
      child.stderr.on('data', (text) => {
        log += text;
        if (log.includes('Server is ready')) resolve(/client connections on 127.0.0.1:(\d+)/.exec(log)[1]);
      });
    });
  const port = await launch(-1);
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    port,
    url: `nats://127.0.0.1:${port}`,
    /** Frozen first, so that what was sent meanwhile is lost with it. */
    async restart() {
      child.kill('SIGSTOP');
      await new Promise((resolve) => setTimeout(resolve, 300));
      child.kill('SIGKILL');
      await once(child, 'exit');
      await launch(port);
    },
  };
}

/** Starts one host in a folder with its own copy of the files. Its results go to `out`. */
export function startHost(url, host, files, { runId = 'run', flags = [], scenario = 's.json' } = {}) {
  const cwd = scratch(files);
  const running = cli(['run', scenario, '--nats', url, '--host', host, '--run-id', runId, '--out', 'out', ...flags], {
    cwd,
  });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  return Object.assign(running, { out: join(cwd, 'out') });
}

/** Waits until a host has written some results. */
export const hasRows = ({ out }, bytes = 100) =>
  expect
    .poll(() => statSync(join(out, 'events.csv'), { throwIfNoEntry: false })?.size ?? 0, patiently)
    .toBeGreaterThan(bytes);

/** For each host, 0 or its status and what it said. */
export const statusesOf = async (hosts) =>
  (await Promise.all(hosts)).map(({ status, stderr }) => status && `${status} ${stderr}`);

/** The results that the hosts must match. */
export async function onOneMachine(files) {
  const out = scratch();
  await run('s.json', { directory: scratch(files), out });
  return readResults(out);
}

/** The files of a scenario of random models, whose module is m.ts. */
export const filesOf = (scenario) => ({
  's.json': JSON.stringify(scenario).replaceAll('"lookahead":null', '"lookahead":.inf'),
  'm.ts': readFileSync(new URL('../kernel/random-model.ts', import.meta.url)),
});

import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import type { Socket } from 'node:net';
import { parse } from 'node:path';
import { isWindows } from './system.js';

/**
 * Starts a script whose standard input ends when this process does, and which does not keep it alive. The script is
 * for sh, or for Node on Windows. It is a safety net: a run does not fail for the lack of it.
 */
export function startWatcher(script: string, options: SpawnOptions): ChildProcess {
  const watcher = isWindows
    ? // Windows cannot remove a folder that is any process's current one.
      spawn(process.execPath, ['-e', script], {
        ...options,
        cwd: parse(process.execPath).root,
        env: { ...process.env, NODE_OPTIONS: '' },
      })
    : spawn('/bin/sh', ['-c', script], options);
  watcher.on('error', () => {}).unref();
  (watcher.stdin as Socket | null)?.on('error', () => {}).unref();
  return watcher;
}

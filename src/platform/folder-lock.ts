import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';

/** The exit status of flock when another has the lock. */
const TAKEN = 1;

/**
 * Locks a folder until the returned function is called or this process ends in any way. Undefined if another has it.
 * Node has no flock(2), but a lock that a child takes on our descriptor stays with us. Where there is no flock program,
 * or the file system has no locks, the folder stays unlocked.
 */
export function lockFolder(path: string): (() => void) | undefined {
  const descriptor = openSync(path, 'r');
  const { status } = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'ignore', descriptor],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
  });
  if (status !== TAKEN) return () => closeSync(descriptor);
  closeSync(descriptor);
  return undefined;
}

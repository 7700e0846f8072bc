import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';
import { isMacOs, isWindows } from './system.js';

/** The exit status of flock when another has the lock. */
const TAKEN = 1;
/** Flags of `open` that Node passes on but has no names for. */
const MACOS_EXCLUSIVE = 0x20;
const WINDOWS_EXCLUSIVE = 0x1000_0000;
const WINDOWS_REMOVE_ON_CLOSE = 0x40;

/**
 * Locks a folder until the returned function is called or this process ends in any way. Undefined if another has it.
 * Where the file system has no locks, the folder stays unlocked.
 */
export function lockFolder(path: string): (() => void) | undefined {
  if (isMacOs) return lockByOpening(path, constants.O_NONBLOCK | MACOS_EXCLUSIVE, 'EAGAIN');
  if (!isWindows) return lockWithFlock(path);
  const flags = constants.O_CREAT | constants.O_RDWR | WINDOWS_EXCLUSIVE | WINDOWS_REMOVE_ON_CLOSE;
  return lockByOpening(join(path, '.simgate-lock'), flags, 'EBUSY');
}

function lockByOpening(path: string, flags: number, codeIfTaken: string): (() => void) | undefined {
  try {
    const descriptor = openSync(path, flags);
    return () => closeSync(descriptor);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === codeIfTaken ? undefined : () => {};
  }
}

/** Node has no flock(2), but a lock that a child takes on our descriptor stays with us. With no flock, none is taken. */
function lockWithFlock(path: string): (() => void) | undefined {
  const descriptor = openSync(path, 'r');
  const { status } = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'ignore', descriptor],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
  });
  if (status !== TAKEN) return () => closeSync(descriptor);
  closeSync(descriptor);
  return undefined;
}

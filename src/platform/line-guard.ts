import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

// Its standard input ends when we do. It has the file by descriptor, so it never touches a later one of the same name.
const SCRIPT = `
trap '' HUP INT TERM
read -r _
[ -z "$(tail -c 1 /dev/fd/3)" ] || truncate -s "-$(tail -n 1 /dev/fd/3 | wc -c)" /dev/fd/3
`;

/**
 * SIGKILL can end a write at any page of it. Has an unfinished last line cut from this file should we die,
 * until the returned function is called.
 */
export function guardLastLine(descriptor: number): () => void {
  const guard = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore', descriptor], detached: true });
  // It is a safety net: a run does not fail for the lack of it.
  guard.on('error', () => {}).unref();
  (guard.stdin as Socket | null)?.unref();
  return () => void guard.kill('SIGKILL');
}

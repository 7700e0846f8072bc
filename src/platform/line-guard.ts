import { startWatcher } from './watcher.js';

// Its standard input ends when we do. It has the file by descriptor, so it never touches a later one of the same name.
const SCRIPT = `
trap '' HUP INT TERM
read -r _
[ -z "$(tail -c 1 /dev/fd/3)" ] || truncate -s "-$(tail -n 1 /dev/fd/3 | wc -c)" /dev/fd/3
`;

/**
 * On Linux, SIGKILL can end a write at any page of it. Has an unfinished last line cut from this file should we die,
 * until the returned function is called.
 */
export function guardLastLine(descriptor: number): () => void {
  if (process.platform !== 'linux') return () => {};
  const guard = startWatcher(SCRIPT, { stdio: ['pipe', 'ignore', 'ignore', descriptor], detached: true });
  return () => void guard.kill('SIGKILL');
}

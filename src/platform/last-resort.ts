import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';

// It shares our process group, so the terminal's Ctrl-C reaches it too. Its standard input ends when we do.
const SCRIPT = `
presses=0
trap 'presses=$((presses + 1))' INT
while seen=$presses; read -r _ || [ "$presses" != "$seen" ]; do
  [ "$presses" -ge 2 ] || continue
  sleep 1
  kill -s KILL "$PPID" 2>/dev/null && echo 'a model in this process did not return; isolate: true lets it be stopped in good order' >&2
  exit
done
`;

/** Makes a second Ctrl-C work even while a model holds the thread, where no handler of ours can run. */
export function killOnSecondCtrlC(): void {
  const sentinel = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'inherit'] }).on('error', () => {});
  sentinel.unref();
  (sentinel.stdin as Socket).unref();
}

import { isWindows } from './system.js';
import { startWatcher } from './watcher.js';

const ADVICE = 'a model in this process did not return; isolate: true lets it be stopped in good order';

// It shares our process group, so the terminal's Ctrl-C reaches it too. Its standard input ends when we do.
const SCRIPT = `
presses=0
trap 'presses=$((presses + 1))' INT
while seen=$presses; read -r _ || [ "$presses" != "$seen" ]; do
  [ "$presses" -ge 2 ] || continue
  sleep 1
  kill -s KILL "$PPID" 2>/dev/null && echo '${ADVICE}' >&2
  exit
done
`;

// It shares our console, and ends with us, so it speaks first.
const WINDOWS_SCRIPT = `
let presses = 0;
process.stdin.resume().on('end', () => process.exit());
process.on('SIGINT', () => {
  if (++presses !== 2) return;
  setTimeout(() => process.stderr.write('${ADVICE}\\n', () => process.kill(process.ppid)), 1000);
});
`;

/** Makes a second Ctrl-C work even while a model holds the thread, where no handler of ours can run. */
export function killOnSecondCtrlC(): void {
  startWatcher(isWindows ? WINDOWS_SCRIPT : SCRIPT, { stdio: ['pipe', 'ignore', 'inherit'] });
}

import type { ChildProcess } from 'node:child_process';
import { isWindows } from './system.js';
import { startWatcher } from './watcher.js';

// A shell that outlives this process by a moment. Its standard input ends when we do, even by SIGKILL or a crash
// in native code, and it then removes whatever was still registered. Lines are data: they are never evaluated.
const SCRIPT = `
trap '' HUP INT TERM
groups=' '
while IFS= read -r line; do
  item=\${line#* }
  case $line in
    'watch '*) groups="$groups$item " ;;
    'forget '*) groups="\${groups%% $item *} \${groups#* $item }" ;;
    'remove '*) folder=$item ;;
  esac
done
for group in $groups; do kill -s KILL -- "-$group"; done
[ -z "$folder" ] || command -p rm -rf -- "$folder"
`;

// On Windows, jobs end the processes. The folder may be in use until they have gone.
const WINDOWS_SCRIPT = `
let folder = '';
require('readline')
  .createInterface({ input: process.stdin })
  .on('line', (line) => (folder = line.slice('remove '.length)))
  .on('close', function remove(tries = 20) {
    try {
      if (folder) require('fs').rmSync(folder, { recursive: true, force: true });
    } catch {
      if (tries > 0) setTimeout(remove, 250, tries - 1);
    }
  });
`;

let guardian: ChildProcess | undefined;
const groups = new Set<number>();
let folder = '';

function tell(line: string): void {
  guardian ??= startWatcher(isWindows ? WINDOWS_SCRIPT : SCRIPT, {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  guardian.stdin?.write(`${line}\n`);
  if (groups.size === 0 && folder === '') {
    guardian.stdin?.end();
    guardian = undefined;
  }
}

/** Has this process group killed should we die, until the returned function is called. On Windows, Node sees to it. */
export function guardGroup(group: number): () => void {
  if (isWindows) return () => {};
  groups.add(group);
  tell(`watch ${group}`);
  return () => {
    if (groups.delete(group)) tell(`forget ${group}`);
  };
}

/** Has this one folder removed should we die. An empty path withdraws it. */
export function guardFolder(path: string): void {
  // The shell would take the first line of such a path for the whole of it.
  folder = path.includes('\n') ? '' : path;
  tell(`remove ${folder}`);
}

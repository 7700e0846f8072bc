import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';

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
[ -z "$folder" ] || rm -rf -- "$folder"
`;

let guardian: ChildProcess | undefined;
const groups = new Set<number>();
let folder = '';

function tell(line: string): void {
  if (guardian === undefined) {
    guardian = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    // It is a safety net: a run does not fail for the lack of it.
    guardian.on('error', () => {}).stdin!.on('error', () => {});
    guardian.unref();
    (guardian.stdin as Socket).unref();
  }
  guardian.stdin!.write(`${line}\n`);
  if (groups.size === 0 && folder === '') {
    guardian.stdin!.end();
    guardian = undefined;
  }
}

/** Has this process group killed should we die, until the returned function is called. */
export function guardGroup(group: number): () => void {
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

import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';

// Each returns a command that runs another with only so much room in a folder.

/** A file system that only this command sees. What it holds at the end is copied to the real folder. */
export function onSmallDisk(kibibytes, folder, command) {
  const script = `folder=$1; shift
    mkdir -p "$folder" "$folder.disk" && mount -t tmpfs -o size=${kibibytes}k none "$folder" || exit 99
    "$@"; status=$?
    mount --bind "$folder" "$folder.disk" && umount "$folder" && cp -R "$folder.disk/." "$folder"
    exit $status`;
  return ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh', folder, ...command];
}

export const canMountSmallDisk = () =>
  spawnSync('unshare', ['--map-root-user', '--mount', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0;

/** The limit holds for each file, in any folder. */
export function withFileLimit(kibibytes, _folder, command) {
  return ['bash', '-c', `ulimit -f ${kibibytes} && exec "$@"`, 'bash', ...command];
}

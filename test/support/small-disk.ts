import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';

// Each returns a command that runs another with only so much room in a folder.

/** A file system that only this command sees. The folder's files move onto it, and back at the end. */
export function onSmallDisk(kibibytes, folder, command) {
  const script = `folder=$1; shift
    mkdir -p "$folder" && mv "$folder" "$folder.real" && mkdir "$folder" || exit 99
    mount -t tmpfs -o size=${kibibytes}k none "$folder" && cp -R "$folder.real/." "$folder" || exit 99
    "$@"; status=$?
    rm -r "$folder.real" && cp -R "$folder" "$folder.real" && umount "$folder" && mv -T "$folder.real" "$folder"
    exit $status`;
  return ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh', folder, ...command];
}

export const canMountSmallDisk = () =>
  spawnSync('unshare', ['--map-root-user', '--mount', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0;

/** The limit holds for each file, in any folder. */
export function withFileLimit(kibibytes, _folder, command) {
  return ['bash', '-c', `ulimit -f ${kibibytes} && exec "$@"`, 'bash', ...command];
}

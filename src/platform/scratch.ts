import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { removeTemporary } from './files.js';
import { guardFolder } from './guardian.js';
import { isWindows } from './system.js';

/** A Unix socket's path holds about 100 bytes, and sockets live in these folders. */
const LONGEST_BASE = 60;

let root: string | undefined;
let users = 0;

function removeRoot(): void {
  // What is still in use is left to the guardian.
  if (!removeTemporary(root!)) return;
  root = undefined;
  guardFolder('');
  process.off('exit', removeRoot);
}

/** Puts this process's or thread's folders inside one that its host removes, even after a crash here. */
export function lendScratch(folder: string): void {
  root = folder;
  users++;
}

/** The private temporary folders of one run. They go at `dispose`, or when the process ends in any way. */
export class Scratch {
  private folders: string[] = [];

  folder(): string {
    if (root === undefined) {
      root = mkdtempSync(join(resolve(tmpdir()), 'simgate-'));
      guardFolder(root);
      process.on('exit', removeRoot);
    }
    const folder = mkdtempSync(join(root, 'x'));
    if (this.folders.push(folder) === 1) users++;
    return folder;
  }

  dispose(): void {
    if (this.folders.length === 0) return;
    this.folders.forEach(removeTemporary);
    this.folders = [];
    if (--users === 0) removeRoot();
  }
}

/** Where a server can listen: a Unix socket in a private folder, or a named pipe on Windows. */
export function socketAddress(): { path: string; remove(): void } {
  if (isWindows) return { path: `\\\\.\\pipe\\simgate-${randomUUID()}`, remove() {} };
  if (Buffer.byteLength(resolve(tmpdir())) > LONGEST_BASE) {
    const folder = mkdtempSync('/tmp/simgate-');
    return { path: join(folder, 's'), remove: () => void removeTemporary(folder) };
  }
  const scratch = new Scratch();
  return { path: join(scratch.folder(), 's'), remove: () => scratch.dispose() };
}

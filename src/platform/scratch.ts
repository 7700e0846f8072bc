import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { guardFolder } from './guardian.js';

/** A Unix socket's path holds about 100 bytes, and sockets live in these folders. */
const LONGEST_BASE = 60;

let root: string | undefined;
let users = 0;

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 2 });
}

function removeRoot(): void {
  remove(root!);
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
    this.folders.forEach(remove);
    this.folders = [];
    if (--users === 0) removeRoot();
  }
}

/** A private folder with a path short enough for a socket, and the way to remove it. */
export function socketFolder(): { path: string; remove(): void } {
  if (Buffer.byteLength(resolve(tmpdir())) > LONGEST_BASE) {
    const path = mkdtempSync('/tmp/simgate-');
    return { path, remove: () => remove(path) };
  }
  const scratch = new Scratch();
  return { path: scratch.folder(), remove: () => scratch.dispose() };
}

import { copyFileSync, linkSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isWindows } from './system.js';

/** Makes a file or folder appear at a second path. On Windows, a symbolic link needs a privilege. */
export function alias(original: string, path: string): void {
  if (!isWindows) return symlinkSync(original, path);
  if (statSync(original).isDirectory()) {
    mkdirSync(path);
    return readdirSync(original).forEach((name) => alias(join(original, name), join(path, name)));
  }
  try {
    linkSync(original, path);
  } catch {
    // The file system has no hard links, or a file has as many as it may.
    copyFileSync(original, path);
  }
}

/** Returns false if a part of it must stay: Windows keeps a DLL for as long as it is loaded. */
export function removeTemporary(folder: string): boolean {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: isWindows ? 0 : 2 });
    return true;
  } catch (error) {
    if (isWindows) return false;
    throw error;
  }
}

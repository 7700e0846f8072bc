import { existsSync, realpathSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { isWindows } from './system.js';

/** The real path of a program on the PATH. */
export function findProgram(name: string, searchPath = process.env.PATH ?? ''): string | undefined {
  const endings = isWindows ? [...(process.env.PATHEXT ?? '.exe').toLowerCase().split(';'), ''] : [''];
  const folders = searchPath.split(delimiter);
  const candidates = folders.flatMap((folder) => endings.map((ending) => resolve(folder, name + ending)));
  const found = candidates.find((path) => existsSync(path) && statSync(path).isFile());
  return found && realpathSync(found);
}

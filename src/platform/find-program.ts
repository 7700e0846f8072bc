import { realpathSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** The real path of a program on the PATH. */
export function findProgram(name: string): string | undefined {
  const candidates = (process.env.PATH ?? '').split(delimiter).map((folder) => resolve(folder, name));
  const found = candidates.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return found && realpathSync(found);
}

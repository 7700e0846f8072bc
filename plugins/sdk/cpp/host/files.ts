import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import type { Setup } from '../../../../src/protocol/definition.js';
import { InputError } from '../../../../src/protocol/errors.js';

/** An option that takes one path or several. */
export const paths = z
  .union([z.string(), z.array(z.string())], 'expected a path or a list of paths')
  .transform((given) => [given].flat());

export function existingPath(path: string, key: string, setup: Setup): string {
  const absolute = setup.resolvePath(path, key);
  if (!existsSync(absolute)) throw new InputError(`there is no ${absolute}`, { key: [key] });
  return absolute;
}

export function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder).sort() : [];
}

/** Where builds leave generated sources. */
const SKIPPED = /^(\..*|out|build|node_modules)$/;

/** The file itself, or all files in and below a folder. */
export function filesUnder(path: string): string[] {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return [path];
  return namesIn(path).flatMap((name) => (SKIPPED.test(name) ? [] : filesUnder(join(path, name))));
}

export const isCppSource = (file: string): boolean => /\.(cc|cpp|cxx)$/.test(file);

export function contentsOf(files: readonly string[]): Uint8Array[] {
  return files.map((file) => readFileSync(file));
}

/** Stands for the content of a file too large to read at every run. */
export function stampOf(file: string): string {
  const { size, mtimeMs } = statSync(file);
  return `${file} ${size} ${mtimeMs}`;
}

/** The sources, and every header that they reach beside themselves or in the include folders. */
export function withHeaders(sources: readonly string[], includes: readonly string[]): string[] {
  const files = new Set(sources);
  for (const file of files) {
    for (const [, name] of readFileSync(file, 'latin1').matchAll(/#\s*include\s*["<]([^">\n]+)[">]/g)) {
      for (const folder of [dirname(file), ...includes]) {
        const header = resolve(folder, Buffer.from(name, 'latin1').toString());
        if (statSync(header, { throwIfNoEntry: false })?.isFile()) files.add(header);
      }
    }
  }
  return [...files];
}

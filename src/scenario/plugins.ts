import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../platform/package-path.js';

/** Each folder of plugins/ with an index.ts is built into dist/plugins/ and goes by its name. */
export const builtInPlugins = readdirSync(packagePath('dist/plugins')).map((file) => basename(file, '.js'));

export function importBuiltIn(name: string): Promise<Record<string, unknown>> {
  return import(pathToFileURL(packagePath('dist/plugins', `${name}.js`)).href);
}

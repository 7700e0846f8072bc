// The scenario's entries for the components of a system.
import type { Value } from '../../protocol/values.js';
import type { ModelEntry } from '../types.js';
import type { SspFile } from './files.js';

/** Options that are undefined are left out. */
export function fmuEntry(
  file: SspFile,
  startValues: readonly { name: string; value: Value }[],
  options: object,
): ModelEntry {
  return {
    plugin: 'fmu',
    file: file.path,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    discreteOutputs: 'sampled',
    parameters: Object.fromEntries(startValues.map(({ name, value }) => [name, value])),
  };
}

/** Adds the name to `taken`. A reference splits at its first dot, so a model's name has none. */
export function uniqueName(wanted: string, taken: Set<string>): string {
  let name = wanted.replaceAll('.', '_');
  while (taken.has(name)) name += '_';
  taken.add(name);
  return name;
}

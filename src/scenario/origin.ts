import { InputError, type KeyPath, type SimgateError } from '../protocol/errors.js';
import { LocatedError, YamlSource } from './yaml.js';

/** Where something was written. It is plain data, and its line is looked up only for an error. */
export interface Origin {
  /** A YAML or JSON file. */
  file?: string;
  /** Names a source that has no lines, such as a flag. */
  label?: string;
  /** What relative paths start from. */
  directory: string;
  path: KeyPath;
}

/** One of the entries that were merged into a model, and the keys and `parameters.NAME`s that it gave. */
export interface Layer extends Origin {
  keys: readonly string[];
}

export function below(origin: Origin, ...path: KeyPath): Origin {
  return { file: origin.file, label: origin.label, directory: origin.directory, path: origin.path.concat(path) };
}

/** The origin of one key of a merged model: the last layer that gave it. */
export function originOfKey(layers: readonly Layer[], key: KeyPath = []): Origin {
  if (layers.length === 1) return below(layers[0], ...key);
  const candidates = [key.slice(0, 2).join('.'), String(key[0]), 'plugin'];
  const [layer] = candidates.flatMap((name) => layers.findLast(({ keys }) => keys.includes(name)) ?? []);
  return below(layer ?? layers[0], ...key);
}

function describe({ file, label, path }: Origin): string {
  if (label !== undefined) return label;
  if (file === undefined) return ['scenario', ...path].join('.');
  try {
    return YamlSource.read(file).locate(path);
  } catch {
    return file;
  }
}

export function errorAt(origin: Origin, message: string, hint?: string): InputError {
  return locate(origin, new InputError(message, { hint }));
}

export function locate(origin: Origin, error: SimgateError): InputError {
  if (error instanceof LocatedError) return error;
  return new LocatedError(`${describe(origin)}: ${error.message}`, { hint: error.hint, trace: error.trace });
}

/** Gives a place to any InputError from `action` that has none. */
export function at<T>(origin: Origin, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? locate(below(origin, ...(error.key ?? [])), error) : error;
  }
}

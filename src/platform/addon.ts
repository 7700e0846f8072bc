import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, RunError } from '../protocol/errors.js';
import { cachedFolder } from './cache.js';
import { packagePath } from './package-path.js';

type Target = 'simgate' | 'cvode';

/** scripts/build-addon.mjs */
interface Builder {
  releaseFolder: string;
  fingerprint(target: Target): string;
  isUpToDate(target: Target): boolean;
  isBuildable(target: Target): boolean;
  build(target: Target, folder: string): Promise<void>;
}

const loaded = new Map<Target, Promise<unknown>>();

/**
 * A native addon, or undefined for `cvode` where SUNDIALS is absent. If the installation did not build it, as when
 * npm runs no install scripts, it is built now, into the cache.
 */
export function loadAddon<T>(target: 'simgate', inform?: (message: string) => void): Promise<T>;
export function loadAddon<T>(target: 'cvode', inform?: (message: string) => void): Promise<T | undefined>;
export function loadAddon(target: Target, inform?: (message: string) => void): Promise<unknown> {
  if (!loaded.has(target)) {
    const loading = load(target, inform);
    loaded.set(target, loading);
    loading.catch(() => loaded.delete(target));
  }
  return loaded.get(target)!;
}

async function load(target: Target, inform?: (message: string) => void): Promise<unknown> {
  // Set by the tests that run under sanitizers.
  const folder = (target === 'simgate' && process.env.SIMGATE_ADDON_FOLDER) || (await folderOf(target, inform));
  if (folder === undefined) return undefined;
  try {
    return createRequire(import.meta.url)(join(folder, `${target}.node`));
  } catch (error) {
    // A wheel may have been built where SUNDIALS is, and installed where it is not.
    if (target === 'cvode' && /libsundials.*cannot open shared object/.test(messageOf(error))) return undefined;
    throw new RunError(`cannot load the ${target} addon: ${messageOf(error)}`, {
      hint: `Remove ${folder} to have it built again.`,
    });
  }
}

async function folderOf(target: Target, inform?: (message: string) => void): Promise<string | undefined> {
  const builder = await importBuilder();
  if (builder.isUpToDate(target)) return builder.releaseFolder;
  if (!builder.isBuildable(target)) return undefined;
  return cachedFolder([builder.fingerprint(target)], async (folder) => {
    inform?.(`compiling the ${target} addon, which is needed only once`);
    try {
      await builder.build(target, folder);
    } catch (error) {
      throw new RunError(`cannot build the ${target} addon: ${messageOf(error)}`, error as { hint?: string });
    }
  });
}

function importBuilder(): Promise<Builder> {
  return import(pathToFileURL(packagePath('scripts/build-addon.mjs')).href);
}

let resultsDescriptor: Promise<number> | undefined;

/**
 * Keeps standard output for results: from now on, whatever this process or its children print there goes to
 * standard error. Returns the descriptor that reaches the real standard output, which is 1 if there is no addon.
 */
export function reserveStandardOutput(inform?: (message: string) => void): Promise<number> {
  resultsDescriptor ??= loadAddon<{ reserveStandardOutput(): number }>('simgate', inform).then(
    (addon) => addon.reserveStandardOutput(),
    () => 1,
  );
  return resultsDescriptor;
}

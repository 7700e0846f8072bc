import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, RunError } from '../protocol/errors.js';
import { bundle } from './bundle.js';
import { cachedFolder } from './cache.js';
import { packagePath } from './package-path.js';
import { isWindows } from './system.js';

type Addon = 'simgate' | 'cvode';
type Target = Addon | 'simgate-holder';
type Inform = (message: string) => void;

/** scripts/build-addon.mjs */
interface Builder {
  fileNameOf(target: Target, system: string): string;
  fingerprint(target: Target, system: string): string;
  builtFolder(target: Target, system: string): string | undefined;
  isBuildable(target: Target): boolean;
  build(target: Target, folder: string, system: string): Promise<void>;
}

const loaded = new Map<Addon, Promise<unknown>>();

/**
 * A native addon, or undefined for `cvode` where SUNDIALS is absent. If it is not prebuilt and the installation did
 * not build it, as when npm runs no install scripts, it is built now, into the cache.
 */
export function loadAddon<T>(target: 'simgate', inform?: Inform): Promise<T>;
export function loadAddon<T>(target: 'cvode', inform?: Inform): Promise<T | undefined>;
export function loadAddon(target: Addon, inform?: Inform): Promise<unknown> {
  if (!loaded.has(target)) {
    const loading = load(target, inform);
    loaded.set(target, loading);
    loading.catch(() => loaded.delete(target));
  }
  return loaded.get(target)!;
}

async function load(target: Addon, inform?: Inform): Promise<unknown> {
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

/** The path of a program of simgate's own for this system or for Wine. Unless it is prebuilt, it is built now. */
export async function nativeProgram(
  name: 'simgate-holder',
  system: 'linux' | 'win32',
  inform?: Inform,
): Promise<string> {
  return join((await folderOf(name, inform, system))!, (await importBuilder()).fileNameOf(name, system));
}

async function folderOf(
  target: Target,
  inform?: Inform,
  system: string = process.platform,
): Promise<string | undefined> {
  const builder = await importBuilder();
  const built = builder.builtFolder(target, system);
  if (built !== undefined || !builder.isBuildable(target)) return built;
  const label = target === 'simgate-holder' ? builder.fileNameOf(target, system) : `the ${target} addon`;
  return cachedFolder([builder.fingerprint(target, system)], async (folder) => {
    inform?.(`compiling ${label}, which is needed only once`);
    try {
      await builder.build(target, folder, system);
    } catch (error) {
      throw new RunError(`cannot build ${label}: ${messageOf(error)}`, error as { hint?: string });
    }
  });
}

function importBuilder(): Promise<Builder> {
  return bundle.importModule(pathToFileURL(packagePath('scripts/build-addon.mjs')).href) as Promise<Builder>;
}

let resultsDescriptor: Promise<number> | undefined;

/**
 * Keeps standard output for results: from now on, whatever this process or its children print there goes to
 * standard error. Returns the descriptor that reaches the real standard output, which is 1 if there is no addon.
 */
export function reserveStandardOutput(inform?: Inform): Promise<number> {
  // There, the addon does not reach Node's own descriptors.
  if (isWindows) process.stdout.write = process.stderr.write.bind(process.stderr);
  resultsDescriptor ??= loadAddon<{ reserveStandardOutput(): number }>('simgate', inform).then(
    (addon) => addon.reserveStandardOutput(),
    () => 1,
  );
  return resultsDescriptor;
}

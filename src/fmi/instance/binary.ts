import { constants, copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { alias } from '../../platform/files.js';
import { isLibraryName, SharedLibrary, type LibraryFiles } from '../../platform/shared-library.js';
import { HOST_FORMAT, WINDOWS, type LibraryFormat } from '../../platform/library-formats.js';
import { InputError } from '../../protocol/errors.js';
import type { FmuFile } from '../archive/fmu-file.js';
import type { FmiVersion } from '../description/types.js';
import { canHaveWine } from '../holder/wine.js';

export type InterfaceKind = 'coSimulation' | 'modelExchange';

/** The library that implements one interface of an unpacked FMU. */
export interface Binary {
  library: SharedLibrary;
  /** Comes before the name of each function. */
  prefix: string;
}

const INSTANTIATE: Record<FmiVersion, Record<InterfaceKind, string>> = {
  1: { coSimulation: 'fmiInstantiateSlave', modelExchange: 'fmiInstantiateModel' },
  2: { coSimulation: 'fmi2Instantiate', modelExchange: 'fmi2Instantiate' },
  3: { coSimulation: 'fmi3InstantiateCoSimulation', modelExchange: 'fmi3InstantiateModelExchange' },
};

/** The files that may be the FMU's library, by default for this machine, the likeliest first. */
export function candidateLibraries(file: FmuFile, modelIdentifier = '', format = HOST_FORMAT): string[] {
  const expected = `${modelIdentifier}${format.suffix}`;
  const rank = (path: string): number =>
    basename(path) === expected ? 2 : Number(basename(path).toLowerCase().endsWith(expected.toLowerCase()));
  return format.folders
    .flatMap((platform) => file.files.filter((path) => dirname(path) === `binaries/${platform}`))
    .filter((path) => format.fileName.test(path))
    .sort((a, b) => rank(b) - rank(a));
}

export const needsWine = (file: FmuFile): boolean =>
  canHaveWine && candidateLibraries(file).length === 0 && candidateLibraries(file, '', WINDOWS).length > 0;

/** Libraries are often misnamed, so the FMU's is the first of `paths` that exports its functions. */
export function chooseBinary(
  file: FmuFile,
  kind: InterfaceKind,
  root: string,
  paths: readonly string[],
  format: LibraryFormat,
): Binary {
  const { fmiVersion } = file.description;
  const instantiate = INSTANTIATE[fmiVersion][kind];
  const ownPrefix = `${file.description[kind]!.modelIdentifier}_`;
  const neighbours = file.files.filter((path) => format.fileName.test(path)).map((path) => join(root, path));
  let likeliest: SharedLibrary | undefined;
  for (const path of paths) {
    const library = SharedLibrary.read(path, neighbours, format);
    if (!library) continue;
    likeliest ??= library;
    const prefixes = library.exportedNames
      .filter((name) => name.endsWith(instantiate))
      .map((name) => name.slice(0, -instantiate.length));
    const prefix = [ownPrefix, '', ...prefixes].find((candidate) => prefixes.includes(candidate));
    if (prefix !== undefined) return { library, prefix };
  }
  // The functions may still be in a library that it needs.
  if (likeliest) return { library: likeliest, prefix: fmiVersion === 1 ? ownPrefix : '' };
  throw new InputError(`${basename(paths[0])} in ${basename(file.path)} is not a library for ${format.folders[0]}`, {
    hint: 'It is damaged, or was built for another processor. Export the FMU again for this platform.',
  });
}

/**
 * Gives one instance its own copy of the library, so that it has its own global variables. FMUs look for files from
 * the path of their library, so `folder` mirrors the unpacked FMU: the libraries are copies, and the rest are links.
 */
export function privateCopy(
  { library }: Binary,
  root: string,
  folder: string,
  nextSerialNumber: () => number,
): LibraryFiles {
  const original = dirname(library.path);
  const binaries = join(folder, 'binaries', basename(original));
  mkdirSync(binaries, { recursive: true });
  const files = library.copyInto(binaries, nextSerialNumber);
  mirror(root, folder);
  mirror(original, binaries);
  if (existsSync(join(root, 'binaries'))) mirror(join(root, 'binaries'), dirname(binaries));
  return files;
}

function mirror(from: string, to: string): void {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (existsSync(target)) continue;
    if (entry.isFile() && isLibraryName(entry.name)) copyFileSync(source, target, constants.COPYFILE_FICLONE);
    else alias(source, target);
  }
}

/** What to do about the loader's complaint. */
export function explainLoadFailure(label: string, complaint: string): InputError {
  const missing = /([^\s/:]+): cannot open shared object file/.exec(complaint)?.[1];
  if (missing) {
    return new InputError(`${label} needs the library ${missing}, which is not on this machine`, {
      hint: 'Install it, or add its folder to LD_LIBRARY_PATH.',
    });
  }
  const missingDll = /(\S+): no such DLL/.exec(complaint)?.[1];
  if (missingDll) {
    const isVisualCpp = /^(msvc[pr]|vcruntime)\d/i.test(missingDll);
    const onWindows = isVisualCpp
      ? "Install Microsoft's Visual C++ Redistributable."
      : 'Install it, or add its folder to PATH.';
    const underWine = 'Add its folder to WINEPATH, or set WINEPREFIX to a Wine prefix in which it is installed.';
    return new InputError(`${label} needs the library ${missingDll}, which is not on this machine`, {
      hint: HOST_FORMAT === WINDOWS ? onWindows : underWine,
    });
  }
  const symbol = /undefined symbol: (\S+)/.exec(complaint)?.[1];
  if (symbol) {
    const provider = /^_?Py/.test(symbol) ? "Python's library, such as libpython3.11.so" : 'the library that has it';
    return new InputError(`${label} uses the symbol ${symbol}, but names no library that has it`, {
      hint: `Set LD_PRELOAD to the path of ${provider}.`,
    });
  }
  const version = /([^\s/:]+): version `(\S+)' not found/.exec(complaint);
  if (version) {
    return new InputError(`${label} needs ${version[2]}, which is newer than this machine's ${version[1]}`, {
      hint: 'Run it on a newer system, or export it on an older one.',
    });
  }
  return new InputError(`${label}: ${complaint}`, {
    hint: complaint.includes('failed to map segment')
      ? 'Set TMPDIR to a folder from which programs may run.'
      : undefined,
  });
}

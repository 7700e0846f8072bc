// From an FMU's file to an instance of its library in this process, or in a holder that it starts.
import { cpSync, mkdirSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadAddon } from '../../platform/addon.js';
import { removeTemporary } from '../../platform/files.js';
import { HOST_FORMAT, WINDOWS, type LibraryFormat } from '../../platform/library-formats.js';
import { LIBRARY_SUFFIX, PLATFORM_FOLDERS } from '../../platform/shared-library.js';
import { InputError, isInputError, messageOf } from '../../protocol/errors.js';
import { readFmuFile, type FmuFile } from '../archive/fmu-file.js';
import type { ModelDescription } from '../description/types.js';
import { chooseHolder, type Holder } from '../holder/holder.js';
import { explainAbsentModule, isPythonFmu, withPythonFmuHabits } from '../holder/python.js';
import { findWine, WINE_HINT, wineFiles, winePath, wineUri } from '../holder/wine.js';
import {
  candidateLibraries,
  chooseBinary,
  explainLoadFailure,
  needsWine,
  privateCopy,
  type Binary,
  type InterfaceKind,
} from './binary.js';
import { compileFmu } from './compile.js';
import type * as api from './instance.js';
import type { Addon, NativeInstance, NativeOptions } from './native.js';

export type LoadOptions = Omit<api.CoSimulationOptions, 'log'>;
export type Report = NativeOptions['report'];

export interface LoadedInstance {
  native: NativeInstance;
  /** Removes this instance's copy of the library. */
  dispose(): void;
}

/** Makes the instances of one FMU, in this process or another. */
export interface InstanceLoader {
  readonly description: ModelDescription;
  load(kind: InterfaceKind, options: LoadOptions, report: Report): Promise<LoadedInstance>;
}

const CRASH_ADVICE = '. With "isolate: true" or --isolate, a crash keeps the results so far.';
const LOAD_FAILURE = 'cannot load the library: ';

/** All models of a run share one reading of a file, and one unpacking. */
export async function loaderOf(path: string, host: api.FmuHost, options: api.OpenOptions): Promise<InstanceLoader> {
  const file = await host.shared(`fmu description ${path}`, async () => {
    const read = await readFmuFile(path);
    read.description.warnings.forEach((warning) => host.warn(warning));
    return read;
  });
  return new FileLoader(file, host, options);
}

export async function blamingTheFile<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw isInputError(error) && !error.key
      ? new InputError(error.message, { hint: error.hint, key: ['file'] })
      : error;
  }
}

class FileLoader implements InstanceLoader {
  readonly description: ModelDescription;
  private readonly label: string;

  constructor(
    private readonly file: FmuFile,
    private readonly host: api.FmuHost,
    private readonly options: api.OpenOptions,
  ) {
    this.description = file.description;
    this.label = basename(file.path);
  }

  async load(kind: InterfaceKind, options: LoadOptions, report: Report): Promise<LoadedInstance> {
    const { description, host, label } = this;
    const format = this.chooseFormat();
    const { root, binary } = await this.prepare(kind, format);
    const wine = format !== HOST_FORMAT;
    const { snapshots = false, python } = this.options;
    const needs = { wine, snapshots: snapshots && kind === 'coSimulation', python };
    const holder = await chooseHolder(this.file, root, needs, host);
    const addon = await loadAddon<Addon>('simgate', (message) => host.inform(message));
    const folder = host.temporaryFolder();
    const dispose = (): void => void removeTemporary(folder);
    try {
      const settings: NativeOptions = {
        ...options,
        version: description.fmiVersion,
        coSimulation: kind === 'coSimulation',
        library: wine ? wineFiles(binary.library.files) : privateCopy(binary, root, folder, addon.nextSerialNumber),
        holder: holder?.command,
        prefix: binary.prefix,
        token: description.instantiationToken,
        resources: resourceLocation(description, root, wine),
        crashSubject: `error: model "${options.name}" (${label})`,
        crashAdvice: (this.options.isIsolated ?? 'SIMGATE_SOCKET' in process.env) ? '' : CRASH_ADVICE,
        report,
      };
      const hasHabits = isPythonFmu(this.file) && description.fmiVersion === 2;
      return { native: new addon.Instance(hasHabits ? withPythonFmuHabits(settings) : settings), dispose };
    } catch (error) {
      dispose();
      throw this.explain(messageOf(error).replaceAll(folder + sep, ''), holder) ?? error;
    }
  }

  private explain(complaint: string, holder?: Holder): InputError | undefined {
    if (complaint.startsWith(LOAD_FAILURE)) return explainLoadFailure(this.label, complaint);
    return holder?.python && explainAbsentModule(this.label, complaint, holder.python);
  }

  /** A binary for this machine comes first, then sources if they are to be compiled, then a binary for Wine. */
  private chooseFormat(): LibraryFormat {
    const { file } = this;
    if (candidateLibraries(file).length > 0 || (this.options.compile && this.isCompilable())) return HOST_FORMAT;
    if (needsWine(file) && findWine()) return WINDOWS;
    throw this.noBinary();
  }

  private async prepare(kind: InterfaceKind, format: LibraryFormat): Promise<{ root: string; binary: Binary }> {
    const { file, host } = this;
    const shipped = candidateLibraries(file, file.description[kind]!.modelIdentifier, format);
    const root = await host.shared(`fmu files ${format.suffix} ${file.path}`, async () => {
      const folder = await file.unpackInto(host.temporaryFolder(), shipped.length === 0);
      // Some FMUs look into it even though they brought nothing.
      if (!file.files.includes('resources')) mkdirSync(join(folder, 'resources'), { recursive: true });
      return folder;
    });
    const binary = await host.shared(`fmu binary ${format.suffix} ${kind} ${file.path}`, async () => {
      const paths = shipped.map((path) => join(root, path));
      if (paths.length === 0) {
        paths.push(join(root, 'binaries', PLATFORM_FOLDERS[0], `${kind}${LIBRARY_SUFFIX}`));
        cpSync(await compileFmu(file, kind, root, host), paths[0]);
      }
      return chooseBinary(file, kind, root, paths, format);
    });
    return { root, binary };
  }

  /** FMI 1 does not say how its sources are built. */
  private isCompilable(): boolean {
    return this.file.hasSources && this.description.fmiVersion > 1;
  }

  private noBinary(): InputError {
    const { platforms } = this.file;
    const present = platforms.length > 0 ? `only for ${platforms.join(', ')}` : 'nor for any other platform';
    const remedies = [
      this.isCompilable() && 'It has C sources: "compile: true" or --compile builds them.',
      needsWine(this.file) && WINE_HINT,
    ];
    return new InputError(`${this.label} has no binary for ${PLATFORM_FOLDERS.join(' or ')}, ${present}`, {
      hint: remedies.filter(Boolean).join(' ') || 'Export it again with a binary for this platform.',
    });
  }
}

/** FMI 1 takes the URI of the unpacked FMU, FMI 2 that of its resources, and FMI 3 their path. */
function resourceLocation({ fmiVersion }: ModelDescription, root: string, wine: boolean): string {
  const folder = resolve(root, fmiVersion === 1 ? '.' : 'resources');
  if (fmiVersion === 3) return wine ? winePath(folder + sep) : folder + sep;
  return wine ? wineUri(folder) : pathToFileURL(folder).href;
}

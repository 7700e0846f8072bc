import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadAddon } from '../../platform/addon.js';
import { LIBRARY_SUFFIX, PLATFORM_FOLDERS } from '../../platform/shared-library.js';
import { InputError, isInputError, messageOf } from '../../protocol/errors.js';
import { readFmuFile, type FmuFile } from '../archive/fmu-file.js';
import { withContinuous } from '../description/continuous.js';
import type { ModelDescription } from '../description/types.js';
import type { InstanceParts } from './base-instance.js';
import {
  candidateLibraries,
  chooseBinary,
  explainLoadFailure,
  privateCopy,
  type Binary,
  type InterfaceKind,
} from './binary.js';
import { CoSimulationInstance } from './co-simulation.js';
import { compileFmu } from './compile.js';
import type * as api from './instance.js';
import { reporter } from './messages.js';
import { ModelExchangeInstance } from './model-exchange.js';
import type { Addon } from './native.js';

const INTERFACE_NAMES = { coSimulation: 'co-simulation', modelExchange: 'model exchange' };
const CRASH_ADVICE = '. With "isolate: true" or --isolate, a crash keeps the results so far.';
const LOAD_FAILURE = 'cannot load the library: ';

/** Reads an FMU's description. All models of a run share one reading of a file, and one unpacking. */
export function openFmu(path: string, host: api.FmuHost, options: api.OpenOptions = {}): Promise<api.Fmu> {
  return blamingTheFile(async () => {
    const file = await host.shared(`fmu description ${path}`, async () => {
      const read = await readFmuFile(path);
      read.description.warnings.forEach((warning) => host.warn(warning));
      return read;
    });
    const { coSimulation, modelExchange, scheduledExecution } = file.description;
    if (coSimulation || modelExchange) return new OpenFmu(file, host, options);
    const problem = scheduledExecution
      ? 'offers only Scheduled Execution, which simgate does not run'
      : 'declares no interface';
    throw new InputError(`${basename(path)} ${problem}`, { hint: 'Export it for co-simulation or model exchange.' });
  });
}

async function blamingTheFile<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw isInputError(error) && !error.key
      ? new InputError(error.message, { hint: error.hint, key: ['file'] })
      : error;
  }
}

class OpenFmu implements api.Fmu {
  readonly path: string;
  readonly description: ModelDescription;
  private readonly label: string;

  constructor(
    private readonly file: FmuFile,
    private readonly host: api.FmuHost,
    private readonly options: api.OpenOptions,
  ) {
    this.path = file.path;
    this.description = withContinuous(file.description, options.continuous);
    this.label = basename(file.path);
  }

  instantiateCoSimulation(options: api.CoSimulationOptions): Promise<api.CoSimulation> {
    return blamingTheFile(async () => new CoSimulationInstance(await this.instantiate('coSimulation', options)));
  }

  instantiateModelExchange(options: api.InstanceOptions): Promise<api.ModelExchange> {
    return blamingTheFile(async () => new ModelExchangeInstance(await this.instantiate('modelExchange', options)));
  }

  private async instantiate(kind: InterfaceKind, options: api.CoSimulationOptions): Promise<InstanceParts> {
    const { description, host, label } = this;
    const capabilities = description[kind];
    if (!capabilities) {
      const other = kind === 'coSimulation' ? 'me' : 'cs';
      throw new InputError(`${label} does not offer ${INTERFACE_NAMES[kind]}`, {
        hint: `Use the interface "${other}".`,
      });
    }
    const { root, binary } = await this.prepare(kind);
    const addon = await loadAddon<Addon>('simgate', (message) => host.inform(message));
    const folder = host.temporaryFolder();
    const dispose = (): void => rmSync(folder, { recursive: true, force: true });
    try {
      const native = new addon.Instance({
        ...options,
        version: description.fmiVersion,
        coSimulation: kind === 'coSimulation',
        library: privateCopy(binary, root, folder, addon.nextSerialNumber),
        prefix: binary.prefix,
        token: description.instantiationToken,
        resources: resourceLocation(description, root),
        crashSubject: `error: model "${options.name}" (${label})`,
        crashAdvice: (this.options.isIsolated ?? 'SIMGATE_SOCKET' in process.env) ? '' : CRASH_ADVICE,
        report: reporter(description, options.log),
      });
      return { native, description, capabilities, log: options.log, dispose };
    } catch (error) {
      dispose();
      const message = messageOf(error);
      throw message.startsWith(LOAD_FAILURE) ? explainLoadFailure(label, message.replaceAll(folder + sep, '')) : error;
    }
  }

  private async prepare(kind: InterfaceKind): Promise<{ root: string; binary: Binary }> {
    const { file, host } = this;
    const shipped = candidateLibraries(file, file.description[kind]!.modelIdentifier);
    if (shipped.length === 0 && !(this.options.compile && this.isCompilable())) throw this.noBinary();
    const root = await host.shared(`fmu files ${file.path}`, async () => {
      const folder = await file.unpackInto(host.temporaryFolder(), shipped.length === 0);
      // Some FMUs look into it even though they brought nothing.
      if (!file.files.includes('resources')) mkdirSync(join(folder, 'resources'), { recursive: true });
      return folder;
    });
    const binary = await host.shared(`fmu binary ${kind} ${file.path}`, async () => {
      const paths = shipped.map((path) => join(root, path));
      if (paths.length === 0) {
        paths.push(join(root, 'binaries', PLATFORM_FOLDERS[0], `${kind}${LIBRARY_SUFFIX}`));
        cpSync(await compileFmu(file, kind, root, host), paths[0]);
      }
      return chooseBinary(file, kind, root, paths);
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
    return new InputError(`${this.label} has no binary for ${PLATFORM_FOLDERS.join(' or ')}, ${present}`, {
      hint: this.isCompilable()
        ? 'It has C sources: "compile: true" or --compile builds them.'
        : 'Export it again with a binary for this platform.',
    });
  }
}

/** FMI 1 takes the URI of the unpacked FMU, FMI 2 that of its resources, and FMI 3 their path. */
function resourceLocation({ fmiVersion }: ModelDescription, root: string): string {
  const resources = join(root, 'resources');
  return fmiVersion === 3 ? resources + sep : pathToFileURL(fmiVersion === 2 ? resources : join(resources, '..')).href;
}

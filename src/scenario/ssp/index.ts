// Turns an SSP package, a system structure description or an OSP system into a flat scenario of FMUs. See docs/ssp.md.
import { extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { packagePath } from '../../platform/package-path.js';
import type { LinkEntry, ModelEntry, Scenario } from '../types.js';
import { applyBindings, setStartValue } from './bindings.js';
import { connect, supplyOf, type Supply } from './connections.js';
import { toOperation, type Warn } from './conversion.js';
import type { Element } from './element.js';
import { annotatedCoupling, annotatedStep, interfaceOf, timeSpan, warnOfScenarios } from './experiment.js';
import { asksForOwnProcess, Files } from './files.js';
import { fmuEntry, uniqueName } from './models.js';
import { importOsp } from './osp/index.js';
import { outranks } from './precedence.js';
import {
  partsOf,
  rootSystem,
  StructureReader,
  type FmuPart,
  type Part,
  type SystemPart,
  type Terminal,
} from './structure.js';
import type { SystemOutput } from './system-outputs.js';

export async function importSsp(
  file: string,
  tools: { temporaryFolder(): string; warn(message: string): void },
): Promise<Scenario> {
  const warn = onceEach((message) => tools.warn(message));
  const files = new Files(() => tools.temporaryFolder());
  if (extname(file).toLowerCase() === '.xml') return importOsp(file, files, warn);
  const root = await files.open(file);
  const system = await new StructureReader(files, warn).readSystem(rootSystem(root), []);
  const parts = partsOf(system);
  const fmus = parts.filter((part) => part.kind === 'fmu');
  if (fmus.length === 0) system.element.fail('the system has no components');
  await applyBindings(system, files, warn);
  parts.filter((part) => part.kind === 'system').forEach(connect);

  const wiring = new Wiring([...fmus, system], warn);
  fmus.forEach((fmu) => wiring.supplyInputs(fmu));
  const outputs = wiring.supplyOutputs(system);
  const models = fmus.map((fmu): [string, ModelEntry] => [wiring.nameOf(fmu), entryOf(fmu, root)]);
  if (outputs) models.unshift([wiring.nameOf(system), outputs]);
  warnOfScenarios(root, warn);
  const experiment = root.first('DefaultExperiment');
  const span = timeSpan(experiment?.number('startTime'), experiment?.number('stopTime'), fmus);
  return { ...span, ...annotatedCoupling(root), models: Object.fromEntries(models), links: wiring.links };
}

function onceEach(warn: Warn): Warn {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) warn(message);
    told.add(message);
  };
}

function entryOf(fmu: FmuPart, root: Element): ModelEntry {
  return fmuEntry(fmu.file, [...fmu.startValues.values()], {
    interface: interfaceOf(fmu),
    ...annotatedStep(fmu.element, root),
    isolate: asksForOwnProcess(fmu.element) || undefined,
  });
}

/** Reduces each chain of connections to one link or one start value. */
class Wiring {
  readonly links: LinkEntry[] = [];
  private readonly names = new Map<Part, string>();

  constructor(
    parts: readonly Part[],
    private readonly warn: Warn,
  ) {
    const taken = new Set<string>();
    for (const part of parts) {
      this.names.set(part, uniqueName(part.path.join('/') || part.element.optional('name') || 'system', taken));
    }
  }

  nameOf(part: Part): string {
    return this.names.get(part)!;
  }

  supplyInputs(fmu: FmuPart): void {
    for (const terminal of fmu.terminals.values()) {
      if (!terminal.feed || !terminal.fmu) continue;
      const supply = supplyOf(terminal, this.warn);
      this.supplyStartValue(terminal.fmu, supply, terminal.feed.connection);
      if (!varies(supply)) continue;
      if (terminal.kind !== 'input') {
        const { name, causality } = supply.origin!.variable;
        terminal.feed.connection.fail(
          `connecting the ${causality} "${name}" to the ${terminal.kind} "${terminal.name}" is not supported`,
          "A parameter takes its value from a parameter binding, a system's connector or a constant.",
        );
      }
      this.link(supply, fmu, terminal.name);
    }
  }

  supplyOutputs(system: SystemPart): ModelEntry | undefined {
    const outputs: SystemOutput[] = [];
    for (const [name, terminal] of system.terminals) {
      if (!terminal.feed) continue;
      const supply = supplyOf(terminal, this.warn);
      if (!supply.origin && supply.value === undefined) {
        this.warn(terminal.feed.connection.located(`no value reaches the system's "${name}", so its column is empty`));
      }
      const continuous = supply.origin?.variable.variability === 'continuous';
      const port = { name, unit: supply.quantity.unit, continuous };
      if (varies(supply)) this.link(supply, system, name);
      outputs.push(varies(supply) ? { port } : { port, constant: supply.value });
    }
    return outputs.length > 0 ? { plugin: packagePath('dist/ssp-outputs.js'), outputs } : undefined;
  }

  private supplyStartValue(target: NonNullable<Terminal['fmu']>, { value, rank }: Supply, connection: Element): void {
    const { part, variable } = target;
    const own = part.startValues.get(variable.aliasOf ?? variable);
    if (value === undefined || outranks(own?.rank, rank)) return;
    // An input's binding is only its start value, which any connection replaces.
    if (
      own?.rank &&
      variable.causality !== 'input' &&
      !outranks(rank, own.rank) &&
      !isDeepStrictEqual(own.value, value)
    ) {
      const name = [...part.path, variable.name].join('.');
      const advice = `${connection.located('remove this connection')} to apply it`;
      this.warn(
        own.rank.binding.located(`not applied to ${name}, which gets another value by a connection (${advice})`),
      );
    }
    setStartValue(target, value, connection, rank);
  }

  private link({ origin, steps }: Supply, receiver: Part, port: string): void {
    this.links.push({
      from: `${this.nameOf(origin!.part)}.${origin!.variable.name}`,
      to: `${this.nameOf(receiver)}.${port}`,
      convert: false,
      operations: steps.map(toOperation),
    });
  }
}

function varies({ origin, value }: Supply): boolean {
  return origin !== undefined && (origin.variable.variability !== 'constant' || value === undefined);
}

// Turns an SSP package or system structure description into a flat scenario of FMUs. See docs/ssp.md.
import { packagePath } from '../../platform/package-path.js';
import type { LinkEntry, ModelEntry, Scenario } from '../types.js';
import { applyBindings, setStartValue } from './bindings.js';
import { connect, supplyOf, type Supply } from './connections.js';
import { toOperation, type Warn } from './conversion.js';
import type { Element } from './element.js';
import { annotatedStep, interfaceOf, timeSpan } from './experiment.js';
import { Files } from './files.js';
import { partsOf, rootSystem, StructureReader, type FmuPart, type Part, type SystemPart } from './structure.js';
import type { SystemOutput } from './system-outputs.js';

export async function importSsp(
  file: string,
  tools: { temporaryFolder(): string; warn(message: string): void },
): Promise<Scenario> {
  const warn = onceEach((message) => tools.warn(message));
  const files = new Files(() => tools.temporaryFolder());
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
  const models = fmus.map((fmu): [string, ModelEntry] => [wiring.nameOf(fmu), fmuEntry(fmu, root)]);
  if (outputs) models.unshift([wiring.nameOf(system), outputs]);
  return { ...timeSpan(root, fmus), models: Object.fromEntries(models), links: wiring.links };
}

function onceEach(warn: Warn): Warn {
  const told = new Set<string>();
  return (message) => {
    if (!told.has(message)) warn(message);
    told.add(message);
  };
}

function fmuEntry(fmu: FmuPart, root: Element): ModelEntry {
  const options = { interface: interfaceOf(fmu), step: annotatedStep(fmu.element, root) };
  return {
    plugin: 'fmu',
    file: fmu.file.path,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    discreteOutputs: 'sampled',
    parameters: Object.fromEntries([...fmu.startValues.values()].map(({ name, value }) => [name, value])),
  };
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
      // A reference splits at its first dot, so a model's name has none.
      let name = (part.path.join('/') || part.element.optional('name') || 'system').replaceAll('.', '_');
      while (taken.has(name)) name += '_';
      taken.add(name);
      this.names.set(part, name);
    }
  }

  nameOf(part: Part): string {
    return this.names.get(part)!;
  }

  supplyInputs(fmu: FmuPart): void {
    for (const terminal of fmu.terminals.values()) {
      if (!terminal.feed || !terminal.fmu) continue;
      const supply = supplyOf(terminal, this.warn);
      if (supply.value !== undefined) setStartValue(terminal.fmu, supply.value, terminal.feed.connection);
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
      const continuous = supply.origin?.variable.variability === 'continuous';
      const port = { name, unit: supply.quantity.unit, continuous };
      if (varies(supply)) this.link(supply, system, name);
      outputs.push(varies(supply) ? { port } : { port, constant: supply.value });
    }
    return outputs.length > 0 ? { plugin: packagePath('dist/ssp-outputs.js'), outputs } : undefined;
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

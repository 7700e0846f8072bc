// The tree of systems and components, with every reference to another file followed.
import type { ModelDescription, Variable } from '../../fmi/index.js';
import type { Value } from '../../protocol/values.js';
import { unitsDisagree, type Warn } from './conversion.js';
import type { Element } from './element.js';
import type { Files, SspFile } from './files.js';
import type { Rank } from './precedence.js';
import { declaredQuantity, quantityOfVariable, type Quantity } from './quantity.js';

/** A connector of a system, an FMU's variable or a dictionary's entry: a node of the graph of connections. */
export interface Terminal extends Quantity {
  kind: string;
  fmu?: { part: FmuPart; variable: Variable };
  /** The one connection into it. */
  feed?: { from: Terminal; connection: Element };
  /** A parameter bound to a system's connector. It is converted once the unit at the far end is known. */
  bound?: { valueFor(target: Quantity): Value; rank: Rank };
}

interface Named {
  /** The names from below the root system down to this part. */
  path: readonly string[];
  element: Element;
  terminals: Map<string, Terminal>;
  /** Rising in precedence. `component` is the source that sourceBase="component" refers to. */
  bindings: { element: Element; component?: SspFile }[];
}

export interface FmuPart extends Named {
  kind: 'fmu';
  file: SspFile;
  description: ModelDescription;
  /** Keyed so that aliases share an entry. */
  startValues: Map<Variable, { name: string; value: Value; rank?: Rank }>;
}

export interface SystemPart extends Named {
  kind: 'system';
  parts: Map<string, Part>;
}

export interface DictionaryPart extends Named {
  kind: 'dictionary';
  entries: ReadonlyMap<string, Terminal>;
}

export type Part = FmuPart | SystemPart | DictionaryPart;

type Dictionaries = ReadonlyMap<string, ReadonlyMap<string, Terminal>>;

const FMU_TYPE = 'application/x-fmu-sharedlibrary';
const DEFINITION_TYPE = 'application/x-ssp-definition';
const PACKAGE_TYPE = 'application/x-ssp-package';

// A few references can describe more components than any machine holds.
const MOST_LEVELS = 32;
const MOST_PARTS = 10_000;

export class StructureReader {
  private partCount = 0;

  constructor(
    private readonly files: Files,
    private readonly warn: Warn,
  ) {}

  async readSystem(element: Element, path: readonly string[], outer: Dictionaries = new Map()): Promise<SystemPart> {
    const dictionaries = new Map(outer);
    for (const dictionary of element.all('SignalDictionaries', 'SignalDictionary')) {
      const content = await this.files.content(dictionary, 'SignalDictionary', dictionary.first('SignalDictionary'));
      dictionaries.set(dictionary.required('name'), terminalsOf(content.all('DictionaryEntry')));
    }
    const parts = new Map<string, Part>();
    for (const child of element.all('Elements').flatMap((elements) => elements.children)) {
      const name = child.required('name');
      if (parts.has(name)) child.fail(`the system has two elements named "${name}"`);
      parts.set(name, await this.readPart(child, [...path, name], dictionaries));
    }
    return { kind: 'system', ...named(element, path), parts };
  }

  private async readPart(element: Element, path: readonly string[], dictionaries: Dictionaries): Promise<Part> {
    if (path.length > MOST_LEVELS) element.fail(`systems contain themselves or nest more than ${MOST_LEVELS} deep`);
    if (++this.partCount > MOST_PARTS) element.fail(`the system has more than ${MOST_PARTS} elements`);
    if (element.tag === 'System') return this.readSystem(element, path, dictionaries);
    if (element.tag === 'Component') return this.readComponent(element, path, dictionaries);
    const name = element.required('dictionary');
    const entries = dictionaries.get(name) ?? element.fail(`no system around has a signal dictionary "${name}"`);
    return { kind: 'dictionary', ...named(element, path), entries };
  }

  private async readComponent(element: Element, path: readonly string[], dictionaries: Dictionaries): Promise<Part> {
    const type = element.optional('type') ?? FMU_TYPE;
    if (![FMU_TYPE, DEFINITION_TYPE, PACKAGE_TYPE].includes(type)) {
      element.fail(`components of type ${type} are not supported`, 'Export the component as an FMU.');
    }
    const source = element.optional('source');
    if (!source) element.fail(`the component "${path.at(-1)}" has no source, so it cannot be simulated`);
    const { file, fragment } = this.files.locate(element, element.file);
    if (type === FMU_TYPE && !source.startsWith('#')) return this.readFmu(element, path, file);

    const isPackage = type === PACKAGE_TYPE && !source.startsWith('#');
    const definition = isPackage ? await this.files.definitionIn(file, fragment) : file;
    const root = this.files.document(definition, 'SystemStructureDescription');
    const id = isPackage ? undefined : fragment;
    const system = await this.readSystem(id ? systemWithId(root, id, element) : rootSystem(root), path, dictionaries);
    this.applyConnectors(element, system, definition);
    return { ...system, bindings: [...system.bindings, ...bindingsOf(element, file)] };
  }

  private async readFmu(element: Element, path: readonly string[], file: SspFile): Promise<FmuPart> {
    const description = await this.files.description(file, element);
    const part: FmuPart = {
      kind: 'fmu',
      path,
      element,
      terminals: new Map(),
      bindings: bindingsOf(element, file),
      file,
      description,
      startValues: new Map(),
    };
    this.applyConnectors(element, part, file);
    return part;
  }

  /** A component's connector only refers to a variable, but may give it a unit. */
  private applyConnectors(component: Element, part: Part, file: SspFile): void {
    for (const connector of component.all('Connectors', 'Connector')) {
      const declared = declaredQuantity(connector);
      const terminal = terminalOf(part, declared.name);
      if (!terminal) this.warn(connector.located(`${file.label} has no variable "${declared.name}"`));
      if (!terminal || !declared.unit || (declared.unit === terminal.unit && !declared.baseUnit)) continue;
      if (unitsDisagree(terminal, declared)) {
        const units = `${declared.unit} as declared here, though ${file.label} says ${terminal.unit}`;
        this.warn(connector.located(`"${declared.name}" is taken to be in ${units}`));
      }
      Object.assign(terminal, { unit: declared.unit, baseUnit: declared.baseUnit });
    }
  }
}

/** Any variable of an FMU can be reached, whether or not a connector declares it. */
export function terminalOf(part: Part, name: string): Terminal | undefined {
  if (part.kind === 'fmu' && !part.terminals.has(name)) {
    const variable = part.description.variablesByName.get(name);
    if (variable) {
      part.terminals.set(name, { ...quantityOfVariable(variable), kind: variable.causality, fmu: { part, variable } });
    }
  }
  return part.terminals.get(name);
}

/** Inner parts come before the system that holds them. */
export function partsOf(part: Part): Part[] {
  return part.kind === 'system' ? [...[...part.parts.values()].flatMap(partsOf), part] : [part];
}

export function rootSystem(root: Element): Element {
  return root.first('System') ?? root.fail('the file has no <System>');
}

function systemWithId(root: Element, id: string, user: Element): Element {
  const system = root.descendants().find((element) => element.tag === 'System' && element.optional('id') === id);
  return system ?? user.fail(`${root.file.label} has no system with the id "${id}"`);
}

function named(element: Element, path: readonly string[]): Named {
  const terminals = terminalsOf(element.all('Connectors', 'Connector'));
  return { path, element, terminals, bindings: bindingsOf(element) };
}

function terminalsOf(connectors: readonly Element[]): Map<string, Terminal> {
  const terminals = new Map<string, Terminal>();
  for (const connector of connectors) {
    const quantity = declaredQuantity(connector);
    if (terminals.has(quantity.name)) connector.fail(`"${quantity.name}" is declared twice`);
    terminals.set(quantity.name, { ...quantity, kind: connector.optional('kind') ?? 'unspecified' });
  }
  return terminals;
}

function bindingsOf(element: Element, component?: SspFile): Named['bindings'] {
  return element.all('ParameterBindings', 'ParameterBinding').map((binding) => ({ element: binding, component }));
}

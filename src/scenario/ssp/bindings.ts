// Applies parameter sets, through their mappings, to the variables and connectors that they name.
import { takesStartValue } from '../../fmi/index.js';
import type { Value } from '../../protocol/values.js';
import { applySteps, itemValue, stepsBetween, wholeValue, type Warn } from './conversion.js';
import type { Element } from './element.js';
import type { Files, SspFile } from './files.js';
import type { Rank } from './precedence.js';
import { declaredQuantity, familyOf, typeElementOf, type Quantity } from './quantity.js';
import { partsOf, terminalOf, type Part, type Terminal } from './structure.js';

const MOST_NAMES_SHOWN = 5;

/** One parameter on its way to the name `target`. */
interface Assignment {
  parameter: Element;
  target: string;
  via: Element;
}

/** A later value replaces an earlier one, so this order is the standard's precedence: outer, then later, wins. */
export async function applyBindings(root: Part, files: Files, warn: Warn): Promise<void> {
  for (const part of partsOf(root)) {
    for (const [position, { element, component }] of part.bindings.entries()) {
      const rank = { owner: part.path, position, binding: element };
      const unused: string[] = [];
      for (const assignment of await readAssignments(element, component, files, warn)) {
        const terminals = terminalsNamed(part, assignment.target).filter(
          ({ fmu }) => !fmu || takesStartValue(fmu.variable),
        );
        if (terminals.length === 0) unused.push(assignment.target);
        for (const terminal of terminals) bind(terminal, assignment, rank, warn);
      }
      if (unused.length > 0)
        warn(element.located(`not applied, as nothing of that name can be set: ${listed(unused)}`));
    }
  }
}

function listed(names: readonly string[]): string {
  const more = names.length - MOST_NAMES_SHOWN;
  return names.slice(0, MOST_NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

async function readAssignments(
  binding: Element,
  component: SspFile | undefined,
  files: Files,
  warn: Warn,
): Promise<Assignment[]> {
  const set = await files.content(binding, 'ParameterSet', binding.first('ParameterValues', 'ParameterSet'), component);
  const prefix = binding.optional('prefix') ?? '';
  const parameters = new Map<string, Element>();
  for (const parameter of set.all('Parameters', 'Parameter')) {
    const name = prefix + parameter.required('name');
    if (parameters.has(name)) warn(parameter.located(`the set has "${name}" twice, and this later value holds`));
    parameters.set(name, parameter);
  }
  const reference = binding.first('ParameterMapping');
  if (!reference) return [...parameters].map(([target, parameter]) => ({ parameter, target, via: parameter }));

  const mapping = await files.content(reference, 'ParameterMapping', reference.first('ParameterMapping'), component);
  const assignments = new Map<string, Assignment>();
  for (const entry of mapping.all('MappingEntry')) {
    const parameter = parameters.get(entry.required('source'));
    const target = entry.required('target');
    if (!parameter) continue;
    if ((assignments.get(target)?.parameter ?? parameter) !== parameter) {
      entry.fail(`two parameters are mapped to "${target}"`);
    }
    assignments.set(target, { parameter, target, via: entry });
  }
  // The standard lets a mapping pick from a set, but one that picks nothing is a mistake.
  if (assignments.size === 0 && parameters.size > 0) {
    warn(
      reference.located(`not applied, as no entry has one of these as its source: ${listed([...parameters.keys()])}`),
    );
  }
  return [...assignments.values()];
}

/** Names may hold dots themselves, and the standard has a value go to everything that a name can mean. */
function terminalsNamed(part: Part, name: string): Terminal[] {
  const own = part.kind === 'dictionary' ? undefined : terminalOf(part, name);
  const terminals = own ? [own] : [];
  if (part.kind !== 'system') return terminals;
  for (const { index } of name.matchAll(/\./g)) {
    const inner = part.parts.get(name.slice(0, index));
    if (inner) terminals.push(...terminalsNamed(inner, name.slice(index + 1)));
  }
  return terminals;
}

function bind(terminal: Terminal, { parameter, via }: Assignment, rank: Rank, warn: Warn): void {
  const valueFor = (target: Quantity): Value => {
    const source = declaredQuantity(parameter);
    const value = applySteps(readValue(parameter), stepsBetween(source, target, via, warn));
    if (source.family !== 'enumeration') return value;
    const enumeration = { name: target.name, items: target.items ?? source.items };
    const numberOf = (item: Value) => itemValue(String(item), enumeration, parameter);
    return Array.isArray(value) ? value.map(numberOf) : numberOf(value);
  };
  if (terminal.fmu) setStartValue(terminal.fmu, valueFor(terminal), parameter, rank);
  else terminal.bound = { valueFor, rank };
}

export function setStartValue(
  { part, variable }: NonNullable<Terminal['fmu']>,
  value: Value,
  cause: Element,
  rank?: Rank,
): void {
  const items = [value].flat();
  if (variable.dimensions.length === 0 && items.length !== 1) {
    cause.fail(`"${variable.name}" takes one value, not ${items.length}`);
  }
  const fraction = items.find((item) => typeof item === 'number' && !Number.isInteger(item));
  if (familyOf(variable.type) !== 'real' && fraction !== undefined) {
    cause.fail(`"${variable.name}" takes a whole number, not ${fraction}`);
  }
  const start = { name: variable.name, value: variable.dimensions.length === 0 ? items[0] : value, rank };
  part.startValues.set(variable.aliasOf ?? variable, start);
}

/** An array is a flat list in row-major order. */
function readValue(parameter: Element): Value {
  const type = typeElementOf(parameter) ?? parameter.fail(`"${parameter.required('name')}" has no value`);
  const values = textsOf(type).map((text) => parseValue(text, type));
  const sizes = parameter.all('Dimension').map((dimension) => Number(dimension.toInteger(dimension.required('size'))));
  const expected = sizes.reduce((product, size) => product * size, 1);
  if (values.length !== expected) {
    type.fail(`"${parameter.required('name')}" has ${values.length} values, but its size is ${expected}`);
  }
  return sizes.length === 0 ? values[0] : values;
}

function textsOf(type: Element): string[] {
  if (!['String', 'Enumeration', 'Binary'].includes(type.tag)) return type.required('value').match(/\S+/g) ?? [];
  const items = type.all('Value');
  if (items.length === 0) return [type.required('value')];
  if (type.optional('value') !== undefined) type.fail(`<${type.tag}> has both a value and <Value> elements`);
  return items.map((item) => item.required('value'));
}

export function parseValue(text: string, type: Element): Value {
  switch (familyOf(type.tag)) {
    case 'real':
      return type.toReal(text);
    case 'integer':
      return wholeValue(type.toInteger(text));
    case 'boolean':
      return type.toBoolean(text);
    case 'binary':
      if (!/^([\da-f]{2})*$/i.test(text.trim())) type.fail(`"${text}" is not hexadecimal`);
      return new Uint8Array(Buffer.from(text.trim(), 'hex'));
    default:
      return text;
  }
}

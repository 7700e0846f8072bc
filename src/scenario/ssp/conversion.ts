// What happens to a value along one connection or parameter mapping: unit conversion, then the transformation.
import { packagePath } from '../../platform/package-path.js';
import { isInputError, suggest } from '../../protocol/errors.js';
import type { Value } from '../../protocol/values.js';
import type { Operation } from '../types.js';
import { unitConversion } from '../../units/index.js';
import type { Element } from './element.js';
import Mapping from './mapping.js';
import { isNumeric, type Family, type Quantity } from './quantity.js';
import { TRANSFORMATIONS } from './vocabulary.js';

export type Step = { scale: number; offset: number } | { pairs: [Value, Value][] };

export type Warn = (message: string) => void;

/** `via` is the <Connection> or <MappingEntry>, or the <Parameter> where there is no mapping. */
export function stepsBetween(from: Quantity, to: Quantity, via: Element, warn: Warn): Step[] {
  if (from.family && to.family && from.family !== to.family && !(isNumeric(from.family) && isNumeric(to.family))) {
    via.fail(`"${from.name}" is of type ${from.family}, but "${to.name}" is of type ${to.family}`);
  }
  const transformations = via.children.filter((child) => TRANSFORMATIONS.includes(child.tag));
  if (transformations.length > 1) transformations[1].fail(`<${via.tag}> has more than one transformation`);
  return [
    ...(via.flag('suppressUnitConversion') ? [] : unitSteps(from, to, via, warn)),
    ...transformations.map((transformation) => readTransformation(transformation, from, to)),
  ];
}

export function applySteps(value: Value, steps: readonly Step[]): Value {
  if (Array.isArray(value)) return value.map((item) => applySteps(item, steps));
  return steps.reduce<Value>(
    (current, step) =>
      'pairs' in step ? new Mapping(step).apply(current) : step.scale * Number(current) + step.offset,
    value,
  );
}

export function toOperation(step: Step): Operation {
  return 'pairs' in step ? { module: packagePath('dist/ssp-mapping.js'), parameters: step } : step;
}

export function unitsDisagree(a: Quantity, b: Quantity): boolean {
  try {
    return unitConversion(a, b) !== undefined;
  } catch {
    return true;
  }
}

function unitSteps(from: Quantity, to: Quantity, via: Element, warn: Warn): Step[] {
  try {
    const conversion = unitConversion(from, to, (message) => warn(via.located(message)));
    if (!conversion) return [];
    return [from.isRelative || to.isRelative ? { ...conversion, offset: 0 } : conversion];
  } catch (error) {
    if (!isInputError(error)) throw error;
    const place = via.tag === 'Parameter' ? 'a <MappingEntry> for it' : `the <${via.tag}>`;
    return via.fail(error.message, `To pass values as they are, set suppressUnitConversion="true" on ${place}.`);
  }
}

function readTransformation(element: Element, from: Quantity, to: Quantity): Step {
  const demand = (...families: Family[]) => {
    const misfit = [from, to].find(({ family }) => family && !families.includes(family));
    if (misfit) element.fail(`<${element.tag}> does not apply to "${misfit.name}", which is of type ${misfit.family}`);
  };
  switch (element.tag) {
    case 'LinearTransformation':
      demand('real');
      return { scale: element.number('factor') ?? 1, offset: element.number('offset') ?? 0 };
    case 'BooleanMappingTransformation':
      demand('boolean');
      return { pairs: readEntries(element, (text, entry) => entry.toBoolean(text)) };
    case 'IntegerMappingTransformation':
      demand('integer', 'enumeration');
      return { pairs: readEntries(element, (text, entry) => wholeValue(entry.toInteger(text))) };
    default:
      demand('enumeration');
      return { pairs: enumerationPairs(element, from, to) };
  }
}

/** A number where that is exact, which every integer variable of an FMU takes. */
export function wholeValue(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function readEntries<T>(mapping: Element, parse: (text: string, entry: Element) => T): [T, T][] {
  const table = new Map<T, T>();
  for (const entry of mapping.all('MapEntry')) {
    const source = parse(entry.required('source'), entry);
    if (table.has(source)) entry.fail(`the value ${entry.required('source')} is mapped twice`);
    table.set(source, parse(entry.required('target'), entry));
  }
  return [...table];
}

/** A parameter's value is an item's name, and stays one. On a connection, FMUs exchange the items' numbers. */
function enumerationPairs(mapping: Element, from: Quantity, to: Quantity): [Value, Value][] {
  const names = readEntries(mapping, (text) => text);
  if (mapping.parent?.tag === 'MappingEntry') return names;
  const namesakes = [...(from.items?.keys() ?? [])].filter((name) => to.items?.has(name));
  const pairs = [...namesakes.map((name) => [name, name]), ...names];
  return pairs.map(([source, target]) => [itemValue(source, from, mapping), itemValue(target, to, mapping)]);
}

export function itemValue(item: string, { name, items }: Quantity, user: Element): number {
  if (!items) user.fail(`the enumeration of "${name}" is not defined, so "${item}" has no value`);
  return (
    items.get(item) ?? user.fail(`the enumeration of "${name}" has no item "${item}"`, suggest(item, items.keys()))
  );
}

import type { BaseUnit } from '../../protocol/plugin.js';
import type { TypeDefinition } from './definitions.js';
import { flag, words, type Reader } from './reader.js';
import type { Causality, Clock, Initial, Scalar, Variability, Variable, VariableType } from './types.js';
import { isFloat, parseScalar } from './variables.js';
import { childrenNamed, type XmlElement } from './xml.js';

export interface Context {
  reader: Reader;
  units: ReadonlyMap<string, BaseUnit>;
  types: ReadonlyMap<string, TypeDefinition>;
}

/** A variable whose references to others are still to be resolved. */
export interface Declaration {
  variable: Variable;
  element: XmlElement;
  /** The element that bears the type's name: a child before FMI 3, and `element` itself in it. */
  typed: XmlElement;
}

const SIZED_TYPES = [
  'Float32',
  'Float64',
  'Int8',
  'UInt8',
  'Int16',
  'UInt16',
  'Int32',
  'UInt32',
  'Int64',
  'UInt64',
] as const;
const COMMON_TYPES = ['Boolean', 'String', 'Enumeration'] as const;
const FMI3_TYPES = new Map<string, VariableType>(
  ([...SIZED_TYPES, ...COMMON_TYPES, 'Binary', 'Clock'] as const).map((type) => [type, type]),
);
const OLDER_TYPES = new Map<string, VariableType>([
  ['Real', 'Float64'],
  ['Integer', 'Int32'],
  ...COMMON_TYPES.map((type) => [type, type] as const),
]);
const PARAMETERS: readonly Causality[] = ['parameter', 'calculatedParameter', 'structuralParameter'];
const CAUSALITIES: readonly Causality[] = [...PARAMETERS, 'input', 'output', 'local', 'independent'];
const VARIABILITIES: readonly Variability[] = ['constant', 'fixed', 'tunable', 'discrete', 'continuous'];
const INITIALS: readonly Initial[] = ['exact', 'approx', 'calculated'];
const INTERVALS = ['constant', 'fixed', 'tunable', 'changing', 'countdown', 'triggered'] as const;
const SCALAR: readonly number[] = Object.freeze([]);

type Role = Pick<Variable, 'causality' | 'variability' | 'initial'>;

export function readVariable(element: XmlElement, { reader, units, types }: Context): Declaration {
  const name = reader.required(element, 'name');
  const typed = reader.version === 3 ? element : element.children.find((child) => OLDER_TYPES.has(child.name));
  const type = typed && (reader.version === 3 ? FMI3_TYPES : OLDER_TYPES).get(typed.name);
  if (!type) return reader.fail(element, `variable "${name}" has no known type`);
  const reference = reader.required(element, 'valueReference');
  if (!/^\s*[+-]?\d{1,10}\s*$/.test(reference)) reader.fail(element, `"${reference}" is not a value reference`);

  const declared = types.get(typed.attributes.declaredType ?? '');
  const holder = (attribute: string): XmlElement | undefined =>
    attribute in typed.attributes ? typed : declared?.element;
  const start = readStart(typed, type, name, reader);
  const role = reader.version === 1 ? fmi1Role(element, typed, reader) : laterRole(element, start, reader);
  if (role.variability === 'continuous' && !isFloat(type)) role.variability = 'discrete';
  const unit = holder('unit')?.attributes.unit || undefined;
  const variable: Variable = {
    name,
    valueReference: Number(reference) >>> 0,
    type,
    causality: role.causality,
    variability: role.variability,
    initial: role.initial,
    description: element.attributes.description || undefined,
    start,
    dimensions: SCALAR,
    min: reader.number(holder('min'), 'min'),
    max: reader.number(holder('max'), 'max'),
    nominal: reader.number(holder('nominal'), 'nominal'),
    unit,
    baseUnit: unit === undefined ? undefined : units.get(unit),
  };
  if (flag(holder('relativeQuantity'), 'relativeQuantity')) variable.relativeQuantity = true;
  if (type === 'Enumeration') variable.items = declared?.items;
  if (element.attributes.alias === 'negatedAlias') variable.negated = true;
  if (type === 'Clock')
    variable.clock = readClock(
      { ...typed, attributes: { ...declared?.element.attributes, ...typed.attributes } },
      reader,
    );
  return { variable, element, typed };
}

function readStart(typed: XmlElement, type: VariableType, name: string, reader: Reader): Scalar[] | undefined {
  const { start } = typed.attributes;
  const listed = childrenNamed(typed, 'Start').map((child) => child.attributes.value ?? '');
  if (start === undefined && listed.length === 0) return undefined;
  const texts = start === undefined ? listed : type === 'String' || type === 'Binary' ? [start] : words(start);
  const values = texts.map((text) => parseScalar(type, text));
  if (values.length > 0 && values.every((value) => value !== undefined)) return values;
  if (values.length > 0) reader.warn(typed, 'start', `the start value of "${name}" is not of its type`);
  return undefined;
}

function fmi1Role(element: XmlElement, typed: XmlElement, reader: Reader): Role {
  const causality = reader.choice(element, 'causality', ['input', 'output', 'internal', 'none']);
  const variability = reader.choice(element, 'variability', ['constant', 'parameter', 'discrete', 'continuous']);
  const hasStart = 'start' in typed.attributes;
  const isGuess = 'fixed' in typed.attributes && !flag(typed, 'fixed');
  const initial = !hasStart ? 'calculated' : isGuess ? 'approx' : 'exact';
  if (variability !== 'parameter') {
    const isPort = causality === 'input' || causality === 'output';
    return { causality: isPort ? causality : 'local', variability: variability ?? 'continuous', initial };
  }
  if (causality === 'output') return { causality, variability: 'fixed', initial };
  return { causality: hasStart ? 'parameter' : 'calculatedParameter', variability: 'fixed', initial };
}

function laterRole(element: XmlElement, start: Scalar[] | undefined, reader: Reader): Role {
  const causality = reader.choice(element, 'causality', CAUSALITIES) ?? 'local';
  const stated = reader.choice(element, 'variability', VARIABILITIES) ?? 'continuous';
  const variability = stated === 'continuous' && PARAMETERS.includes(causality) ? 'fixed' : stated;
  if (causality === 'independent' || element.name === 'Clock') return { causality, variability };
  // By the standard only these default to exact, but a start value elsewhere shows the same intent.
  const isGiven = variability === 'constant' || ['parameter', 'structuralParameter', 'input'].includes(causality);
  const initial = reader.choice(element, 'initial', INITIALS) ?? (isGiven || start ? 'exact' : 'calculated');
  return { causality, variability, initial };
}

function readClock(element: XmlElement, reader: Reader): Clock {
  const resolution = reader.number(element, 'resolution');
  const seconds = (what: string): number | undefined => {
    const counter = reader.number(element, `${what}Counter`);
    return counter !== undefined && resolution ? counter / resolution : reader.number(element, `${what}Decimal`);
  };
  return {
    intervalVariability: reader.choice(element, 'intervalVariability', INTERVALS) ?? 'triggered',
    interval: seconds('interval'),
    shift: seconds('shift') ?? 0,
    priority: reader.number(element, 'priority'),
  };
}

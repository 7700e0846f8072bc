import { RunError } from './errors.js';
import { inOrder, setField } from './records.js';

export { setField };

/** What travels on a link. A bigint is a signed 64-bit integer. */
export type Value = boolean | number | bigint | string | Uint8Array | Value[] | { [field: string]: Value };

/** Protobuf libraries stop at 100 nested messages, and a record takes three a level. */
export const MAX_VALUE_DEPTH = 30;

/**
 * A deep copy, exactly as the value would come out of another process. Anything that could not make that
 * trip is refused here too, so that placement never changes a result.
 */
export function copyValue(value: unknown, depth = 0): Value {
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.toWellFormed();
  if (typeof value === 'bigint') {
    if (BigInt.asIntN(64, value) !== value) throw new RunError(`${value} does not fit a signed 64-bit integer`);
    return value;
  }
  if (typeof value !== 'object' || value === null) throw notAValue(typeof value === 'function' ? 'a function' : value);
  if (isWrittenFloat(value)) return Number(value);
  if (depth >= MAX_VALUE_DEPTH) {
    throw new RunError(`a value contains itself or is nested more than ${MAX_VALUE_DEPTH} deep`);
  }
  if (Array.isArray(value)) {
    const list: Value[] = [];
    for (let i = 0; i < value.length; i++) list.push(copyValue(value[i], depth + 1));
    return list;
  }
  return copyObject(value, depth);
}

function copyObject(value: object, depth: number): Value {
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    if (value instanceof Uint8Array) return new Uint8Array(value);
    if (ArrayBuffer.isView(value) && 'length' in value) return Array.from(value as Float64Array);
    const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
    if (kind !== 'Object') throw notAValue(`a ${kind}`);
  }
  const record: Record<string, Value> = {};
  const names = Object.keys(value);
  for (const name of names) {
    const field: unknown = (value as Record<string, unknown>)[name];
    if (field !== undefined) setField(record, name, copyValue(field, depth + 1));
  }
  return inOrder(record, names);
}

/**
 * A whole number that was written as 20.0, which a language that tells int from float should get as a float.
 * It is a Number object, since that survives the trip to a thread. Only a model's parameters hold any, from the
 * scenario up to the plan: `copyValue` makes them plain numbers, and `toWire` marks them.
 */
export function writtenFloat(number: number): Value {
  return Object(number);
}

export function isWrittenFloat(value: unknown): boolean {
  return value instanceof Number;
}

/** As `copyValue`, but written floats stay. */
export function copyAsWritten(value: unknown): Value {
  const restore = (copy: Value, original: unknown): Value => {
    if (isWrittenFloat(original)) return original as Value;
    if (typeof copy !== 'object' || ArrayBuffer.isView(original)) return copy;
    const [fields, originals] = [copy, original] as Record<string, Value>[];
    for (const name of Object.keys(fields)) setField(fields, name, restore(fields[name], originals[name]));
    return copy;
  };
  return restore(copyValue(value), value);
}

function notAValue(what: unknown): RunError {
  return new RunError(`${String(what)} cannot travel on a link`, {
    hint: 'Values are booleans, numbers, bigints, strings, Uint8Arrays, and lists and records of those.',
  });
}

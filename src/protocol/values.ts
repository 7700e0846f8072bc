import { RunError } from './errors.js';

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
  for (const name of Object.keys(value)) {
    const field: unknown = (value as Record<string, unknown>)[name];
    if (field !== undefined) setField(record, name, copyValue(field, depth + 1));
  }
  return record;
}

/** Plain assignment would take a field named __proto__ for the prototype. */
export function setField<T>(record: Record<string, T>, name: string, value: T): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

function notAValue(what: unknown): RunError {
  return new RunError(`${String(what)} cannot travel on a link`, {
    hint: 'Values are booleans, numbers, bigints, strings, Uint8Arrays, and lists and records of those.',
  });
}

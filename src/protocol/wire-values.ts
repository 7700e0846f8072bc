import { RunError } from './errors.js';
import { inOrder, setField } from './records.js';
import { isWrittenFloat, MAX_VALUE_DEPTH, type Value } from './values.js';

/** A 64-bit integer as protobufjs holds it. */
export interface WireLong {
  low: number;
  high: number;
  unsigned?: boolean;
}

/** The Value message of devs.proto. */
export interface WireValue {
  boolean?: boolean;
  number?: number;
  integer?: WireLong;
  text?: string;
  bytes?: Uint8Array;
  list?: { items: WireValue[] };
  record?: WireRecord;
  isFloat?: boolean;
}

export interface WireRecord {
  fields: { name: string; value?: WireValue | null }[];
}

export function longToNumber({ low, high }: WireLong): number {
  return high * 2 ** 32 + (low >>> 0);
}

export function toWire(value: Value): WireValue {
  if (typeof value === 'number') return { number: value };
  if (typeof value === 'boolean') return { boolean: value };
  if (typeof value === 'string') return { text: value };
  if (typeof value === 'bigint') {
    return { integer: { low: Number(BigInt.asIntN(32, value)), high: Number(value >> 32n), unsigned: false } };
  }
  if (value instanceof Uint8Array) return { bytes: value };
  if (isWrittenFloat(value)) return { number: Number(value), isFloat: true };
  return Array.isArray(value) ? { list: { items: value.map(toWire) } } : { record: recordToWire(value) };
}

export function recordToWire(record: Record<string, Value>): WireRecord {
  return { fields: Object.entries(record).map(([name, value]) => ({ name, value: toWire(value) })) };
}

export function fromWire(wire: WireValue | null | undefined, depth = 0): Value {
  if (depth > MAX_VALUE_DEPTH) throw new RunError(`a value is nested more than ${MAX_VALUE_DEPTH} deep`);
  if (wire) {
    if (Object.hasOwn(wire, 'number')) return wire.number!;
    if (Object.hasOwn(wire, 'boolean')) return wire.boolean!;
    if (Object.hasOwn(wire, 'text')) return wire.text!;
    if (Object.hasOwn(wire, 'integer')) return (BigInt(wire.integer!.high) << 32n) + BigInt(wire.integer!.low >>> 0);
    if (Object.hasOwn(wire, 'bytes')) return new Uint8Array(wire.bytes!);
    if (wire.list) return wire.list.items.map((item) => fromWire(item, depth + 1));
    if (wire.record) return recordFromWire(wire.record, depth + 1);
  }
  throw new RunError('a value has none of its fields set');
}

export function recordFromWire(wire: WireRecord | null | undefined, depth = 0): Record<string, Value> {
  const record: Record<string, Value> = {};
  const names: string[] = [];
  for (const { name, value } of wire?.fields ?? []) {
    setField(record, name, fromWire(value, depth));
    names.push(name);
  }
  return inOrder(record, names);
}

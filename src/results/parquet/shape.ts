// The Parquet type that holds all values of a column.
import type { SchemaElement } from 'hyparquet-writer';
import type { Value } from '../../protocol/values.js';
import { toJson } from '../text.js';

/** Records with more names than this are more likely maps. */
const MOST_FIELDS = 200;

/** `whole` numbers fit both a double and an integer. `json` is text, for values that share no type. */
type Scalar = 'whole' | 'double' | 'integer' | 'boolean' | 'string' | 'bytes' | 'json';

/** Undefined until there is a value. */
export type Shape = undefined | Scalar | { items: Shape } | Map<string, Shape>;

const ELEMENTS: Record<Scalar, Partial<SchemaElement>> = {
  whole: { type: 'DOUBLE' },
  double: { type: 'DOUBLE' },
  integer: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  bytes: { type: 'BYTE_ARRAY' },
  json: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
};

export function declaredShape(type: string | undefined): Shape {
  if (type === 'number') return 'double';
  return type === 'integer' || type === 'boolean' || type === 'string' || type === 'bytes' ? type : undefined;
}

/** The shape that also holds this value. It may be the given one, changed. */
export function widen(shape: Shape, value: Value): Shape {
  if (typeof value !== 'object' || value instanceof Uint8Array) return join(shape, scalarOf(value));
  if (Array.isArray(value)) {
    if (typeof shape === 'string' || shape instanceof Map) return 'json';
    const items = value.reduce<Shape>(widen, shape?.items);
    return items === 'json' ? items : { items };
  }
  const fields = shape ?? new Map<string, Shape>();
  if (!(fields instanceof Map)) return 'json';
  for (const [name, field] of Object.entries(value)) fields.set(name, widen(fields.get(name), field));
  return fields.size > MOST_FIELDS || [...fields.values()].includes('json') ? 'json' : fields;
}

function scalarOf(value: Value): Scalar {
  if (typeof value === 'number') return Number.isInteger(value) && Math.abs(value) < 2 ** 63 ? 'whole' : 'double';
  if (typeof value === 'bigint') return 'integer';
  return typeof value === 'object' ? 'bytes' : typeof value === 'string' ? 'string' : 'boolean';
}

function join(shape: Shape, scalar: Scalar): Shape {
  if (shape === undefined || shape === scalar) return scalar;
  const isNumeric = (one: Shape): one is Scalar => one === 'double' || one === 'integer';
  if (scalar === 'whole' && isNumeric(shape)) return shape;
  return shape === 'whole' && isNumeric(scalar) ? scalar : 'json';
}

/** Parquet has no record without fields. */
export function isStorable(shape: Shape): boolean {
  if (shape instanceof Map) return shape.size > 0 && [...shape.values()].every(isStorable);
  return typeof shape === 'object' ? isStorable(shape.items) : true;
}

export function schemaOf(name: string, shape: Shape): SchemaElement[] {
  const element = { name, repetition_type: 'OPTIONAL' } as const;
  if (typeof shape !== 'object') return [{ ...element, ...ELEMENTS[shape ?? 'double'] }];
  if (shape instanceof Map)
    return [{ ...element, num_children: shape.size }, ...[...shape].flatMap((field) => schemaOf(...field))];
  return [
    { ...element, converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...schemaOf('element', shape.items),
  ];
}

/** The value as the library wants it for that shape. */
export function stored(value: Value, shape: Shape): unknown {
  if (shape === 'json') return toJson(value);
  if (shape === 'integer') return BigInt(String(value));
  if (typeof shape !== 'object') return value;
  if (!(shape instanceof Map)) return (value as Value[]).map((item) => stored(item, shape.items));
  const fields = value as Record<string, Value>;
  return Object.fromEntries(
    [...shape].map(([name, own]) => [name, Object.hasOwn(fields, name) ? stored(fields[name], own) : null]),
  );
}

import { inspect } from 'node:util';
import { RunError, suggest } from '../../protocol/errors.js';
import type { Value } from '../../protocol/values.js';
import { words } from '../description/reader.js';
import type { Scalar, Variable, VariableType } from '../description/types.js';
import { parseScalar } from '../description/variables.js';

const signed = (bits: bigint): [bigint, bigint] => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
const unsigned = (bits: bigint): [bigint, bigint] => [0n, 2n ** bits - 1n];
const RANGES: Partial<Record<VariableType, [bigint, bigint]>> = {
  Int8: signed(8n),
  UInt8: unsigned(8n),
  Int16: signed(16n),
  UInt16: unsigned(16n),
  Int32: signed(32n),
  UInt32: unsigned(32n),
  Int64: signed(64n),
  UInt64: unsigned(64n),
  Enumeration: signed(32n),
};

/** One element of the variable, in the form of its type. A value that would lose something is a RunError. */
export function toScalar(variable: Variable, value: Value): Scalar {
  if (typeof value === 'number' && variable.type === 'Float64') return value;
  const scalar = convert(variable, value);
  if (scalar !== undefined) return scalar;
  const { name, items } = variable;
  const shown = inspect(value, { breakLength: Infinity, maxArrayLength: 5, maxStringLength: 40, depth: 1 });
  throw new RunError(`"${name}" takes ${expectation(variable)}, not ${shown}`, {
    hint: items && typeof value === 'string' ? suggest(value, items.keys()) : undefined,
  });
}

/** All `count` elements, from nested lists, numbers separated by spaces, or one value for all. */
export function toElements(variable: Variable, value: Value, count: number): Scalar[] {
  if (variable.dimensions.length === 0) return [toScalar(variable, value)];
  const isWords = typeof value === 'string' && variable.type !== 'String' && !variable.items?.has(value);
  const parts: Value[] = isWords ? words(value) : (([value] as unknown[]).flat(Infinity) as Value[]);
  if (!Array.isArray(value) && parts.length === 1) return Array<Scalar>(count).fill(toScalar(variable, parts[0]));
  if (parts.length !== count) throw new RunError(`"${variable.name}" takes ${count} values, not ${parts.length}`);
  return parts.map((part) => toScalar(variable, part));
}

/** For a negated alias. */
export function negate(value: Scalar): Scalar {
  return typeof value === 'boolean' ? !value : typeof value === 'number' ? 0 - value : value;
}

function convert(variable: Variable, value: Value): Scalar | undefined {
  const { type, items } = variable;
  if (typeof value === 'object') return type === 'Binary' && value instanceof Uint8Array ? value : undefined;
  // A C string ends at the first zero.
  if (type === 'String') return String(value).includes('\0') ? undefined : String(value);
  if (typeof value === 'string') {
    const parsed = items?.get(value) ?? parseScalar(type, value);
    return parsed === undefined ? undefined : convert(variable, parsed);
  }
  const number = Number(value);
  switch (type) {
    case 'Binary':
      return undefined;
    case 'Boolean':
    case 'Clock':
      return number === 0 || number === 1 ? number === 1 : undefined;
    case 'Float64':
      return number;
    case 'Float32':
      return Number.isFinite(Math.fround(number)) === Number.isFinite(number) ? number : undefined;
    default: {
      const [least, most] = RANGES[type]!;
      const whole = typeof value === 'bigint' ? value : number;
      if (!Number.isInteger(number) || whole < least || whole > most) return undefined;
      if (items && ![...items.values()].includes(number)) return undefined;
      return type === 'Int64' || type === 'UInt64' ? BigInt(whole) : number;
    }
  }
}

function expectation({ type, items }: Variable): string {
  if (items) return `one of ${[...items].map(([name, value]) => `${name} (${value})`).join(', ')}`;
  if (RANGES[type]) return `a whole number from ${RANGES[type].join(' to ')}`;
  if (type === 'Boolean' || type === 'Clock') return 'true or false';
  if (type === 'Binary') return 'bytes, or text in hexadecimal';
  return type === 'String' ? 'text' : type === 'Float32' ? 'a 32-bit number' : 'a number';
}

import { parseBoolean, parseNumber } from './reader.js';
import type { Scalar, Variable, VariableType } from './types.js';

/** Its values fit a NumberBlock exactly. */
export function isNumeric({ type }: Variable): boolean {
  return !['String', 'Binary', 'Clock', 'Int64', 'UInt64'].includes(type);
}

export function isFloat(type: VariableType): boolean {
  return type === 'Float64' || type === 'Float32';
}

/** It may be set before the simulation starts. */
export function takesStartValue({ causality, variability, initial, type }: Variable): boolean {
  if (variability === 'constant' || type === 'Clock') return false;
  return causality === 'input' || initial === 'exact' || initial === 'approx';
}

/** `sizes` holds the structural parameters that were set; the others have their start values. */
export function shapeOf(variable: Variable, sizes?: ReadonlyMap<Variable, number>): number[] {
  return variable.dimensions.map((size) =>
    typeof size === 'number' ? size : (sizes?.get(size) ?? Number(size.start?.[0] ?? 0)),
  );
}

export function elementCount(variable: Variable, sizes?: ReadonlyMap<Variable, number>): number {
  return variable.dimensions.length === 0 ? 1 : shapeOf(variable, sizes).reduce((count, size) => count * size);
}

/** A value as a description spells it. Undefined if the text is not of the type. */
export function parseScalar(type: VariableType, text: string): Scalar | undefined {
  switch (type) {
    case 'String':
      return text;
    case 'Binary':
      return /^([\da-f]{2})*$/i.test(text.trim()) ? new Uint8Array(Buffer.from(text.trim(), 'hex')) : undefined;
    case 'Boolean':
    case 'Clock':
      return parseBoolean(text);
    case 'Int64':
    case 'UInt64':
      return /^\s*[+-]?\d+\s*$/.test(text) ? BigInt(text) : undefined;
    default:
      return parseNumber(text);
  }
}

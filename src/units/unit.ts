import type { BaseUnit } from '../protocol/plugin.js';

export const DIMENSIONS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad'] as const;

/** SI value = factor * value + offset. */
export type Unit = Required<BaseUnit> & {
  /** A difference of temperatures, to which no offset applies. */
  isDifference?: boolean;
};

export const ONE: Unit = { kg: 0, m: 0, s: 0, A: 0, K: 0, mol: 0, cd: 0, rad: 0, factor: 1, offset: 0 };

export function fromBaseUnit(base: BaseUnit): Unit {
  const unit = { ...ONE };
  for (const key of [...DIMENSIONS, 'factor', 'offset'] as const) unit[key] = base[key] ?? ONE[key];
  return unit;
}

/** left * right ^ exponent. Offsets drop out: W/°C is W/K. */
export function multiply(left: Unit, right: Unit, exponent = 1): Unit {
  const size = right.factor ** Math.abs(exponent);
  const product = { ...ONE, factor: exponent < 0 ? left.factor / size : left.factor * size };
  for (const dimension of DIMENSIONS) product[dimension] = left[dimension] + exponent * right[dimension];
  return product;
}

/** Radians are left out, because tools differ on whether to count them. */
export function haveSameDimensions(a: Unit, b: Unit): boolean {
  return DIMENSIONS.every((dimension) => dimension === 'rad' || a[dimension] === b[dimension]);
}

export function describeDimensions(unit: Unit): string {
  const present = DIMENSIONS.filter((dimension) => unit[dimension] !== 0);
  return present.map((dimension) => dimension + (unit[dimension] === 1 ? '' : unit[dimension])).join('.') || '1';
}

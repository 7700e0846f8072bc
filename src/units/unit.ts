import type { BaseUnit } from '../protocol/plugin.js';

export const DIMENSIONS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad'] as const;

export type Exponents = Readonly<Record<string, number>>;

/** SI value = factor * value + offset. */
export type Unit = Required<BaseUnit> & {
  /** A difference of temperatures, to which no offset applies. */
  isDifference?: boolean;
  /** The exponents of what is counted outside the SI: a currency, or a word that is not known. */
  counts?: Exponents;
  /** The exponents of what the SI does not tell apart, though a link should: reactive power from active power. */
  kinds?: Exponents;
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
  const product: Unit = { ...ONE, factor: exponent < 0 ? left.factor / size : left.factor * size };
  product.counts = addExponents(left.counts, right.counts, exponent);
  product.kinds = addExponents(left.kinds, right.kinds, exponent);
  for (const dimension of DIMENSIONS) product[dimension] = left[dimension] + exponent * right[dimension];
  return product;
}

function addExponents(left: Exponents = {}, right: Exponents = {}, times: number): Exponents | undefined {
  const sum = new Map(Object.entries(left));
  for (const [name, exponent] of Object.entries(right)) sum.set(name, (sum.get(name) ?? 0) + times * exponent);
  const kept = [...sum].filter(([, exponent]) => exponent !== 0);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** The names whose exponents differ. */
export function differences(a: Exponents | undefined, b: Exponents | undefined): string[] {
  return Object.keys(addExponents(a, b, -1) ?? {});
}

/** Radians are left out, because tools differ on whether to count them. */
export function haveSameDimensions(a: Unit, b: Unit): boolean {
  return DIMENSIONS.every((dimension) => dimension === 'rad' || a[dimension] === b[dimension]);
}

export function describeDimensions(unit: Unit): string {
  const present = DIMENSIONS.filter((dimension) => unit[dimension] !== 0);
  return present.map((dimension) => dimension + (unit[dimension] === 1 ? '' : unit[dimension])).join('.') || '1';
}

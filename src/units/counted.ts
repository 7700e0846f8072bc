import { ANY_CURRENCY, CENT, CURRENCIES, NOT_PROPORTIONAL } from './symbols.js';
import { differences, ONE, type Exponents, type Unit } from './unit.js';

const CODES = new Map(
  Object.entries(CURRENCIES).flatMap(([code, signs]) => [code, ...signs].map((sign) => [sign, code])),
);
const MULTIPLES = new Map(Object.entries({ k: 1e3, M: 1e6, G: 1e9, c: 0.01 }));

/** A currency, or a word that is not known, as a quantity of its own: EUR/MWh then reaches EUR/kWh. */
export function countedUnit(word: string): Unit | undefined {
  const of = (name: string, factor = 1): Unit => ({ ...ONE, factor, counts: { [name]: 1 } });
  const [multiple, code] = [MULTIPLES.get(word[0]), CODES.get(word.slice(1))];
  if (CODES.has(word)) return of(CODES.get(word)!);
  if (multiple && code) return of(code, multiple);
  if (CENT.test(word)) return of(ANY_CURRENCY, 0.01);
  return NOT_PROPORTIONAL.test(word) ? undefined : of(word);
}

/** What one unit counts and the other does not. */
export function countedApart(a: Unit, b: Unit): string[] {
  return differences(inCurrencyOf(a.counts, b), inCurrencyOf(b.counts, a));
}

export function isCurrency(name: string): boolean {
  return name === ANY_CURRENCY || Object.hasOwn(CURRENCIES, name);
}

function inCurrencyOf(counts: Exponents | undefined, other: Unit): Exponents | undefined {
  const currency = Object.keys(other.counts ?? {}).find(isCurrency);
  if (!counts || !currency || Object.keys(counts).filter(isCurrency).length > 1) return counts;
  return Object.fromEntries(Object.entries(counts).map(([name, n]) => [name === ANY_CURRENCY ? currency : name, n]));
}

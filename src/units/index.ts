import { InputError } from '../protocol/errors.js';
import type { Port } from '../protocol/plugin.js';
import { cleanUnitText, parseUnit } from './parse.js';
import { SECOND_MEANINGS } from './symbols.js';
import { ONE, describeDimensions, fromBaseUnit, haveSameDimensions, type Unit } from './unit.js';

/** received = scale * sent + offset */
export interface Conversion {
  scale: number;
  offset: number;
}

const OVERRIDE =
  'give the link operations: [{ scale: ..., offset: ... }], or convert: false to pass values as they are';

/**
 * How to turn values of one port into the unit of another; undefined where they pass unchanged.
 * Throws where they cannot be converted. A unit that is not understood is never refused: `warn` hears of it.
 */
export function unitConversion(from: Port, to: Port, warn?: (message: string) => void): Conversion | undefined {
  if (!hasUnit(from) || !hasUnit(to)) return undefined;
  if (!(definitionOf(from) && definitionOf(to)) && textOf(from) === textOf(to)) return undefined;
  const [sent, taken] = [meaningsOf(from), meaningsOf(to)];
  const ends = `"${from.name}" is in ${labelOf(from)} and "${to.name}" in ${labelOf(to)}`;
  if (sent.length === 0 || taken.length === 0) {
    warn?.(`${ends}; values pass unchanged, because the unit ${labelOf(sent.length ? to : from)} is not known`);
    return undefined;
  }
  for (const source of sent) {
    const target = taken.find((unit) => haveSameDimensions(source, unit));
    if (!target) continue;
    if (!confusesTurnsWithRadians(from, source, to, target)) return conversionBetween(source, target);
    throw new InputError(`${ends}, which may differ by a factor of 2π`, { hint: `Say which is meant: ${OVERRIDE}.` });
  }
  const dimensions = `${describeDimensions(sent[0])} against ${describeDimensions(taken[0])}`;
  throw new InputError(`${ends}, which are units of different quantities (${dimensions})`, {
    hint: `If the link is meant so, ${OVERRIDE}.`,
  });
}

/** The length of a unit of time such as ms or hours; undefined for any other text. */
export function secondsIn(text: string): number | undefined {
  const unit = parseUnit(text);
  return unit && haveSameDimensions(unit, { ...ONE, s: 1 }) ? unit.factor : undefined;
}

function textOf(port: Port): string {
  return cleanUnitText(port.unit ?? '');
}

function hasUnit(port: Port): boolean {
  return !['', '-'].includes(textOf(port)) || definitionOf(port) !== undefined;
}

function labelOf(port: Port): string {
  return port.unit || describeDimensions(definitionOf(port) ?? ONE);
}

/** Some exporters give every unit an empty definition, so one that says nothing is left to the text. */
function definitionOf({ baseUnit }: Port): Unit | undefined {
  const unit = baseUnit && fromBaseUnit(baseUnit);
  return unit && (describeDimensions(unit) !== '1' || unit.factor !== 1) ? unit : undefined;
}

function meaningsOf(port: Port): Unit[] {
  const text = textOf(port);
  const defined = definitionOf(port);
  if (!defined) return [text, SECOND_MEANINGS.get(text) ?? ''].flatMap((meaning) => parseUnit(meaning) ?? []);
  // A model marks a difference of temperatures by defining its unit with an offset of 0.
  const written = parseUnit(text);
  const isKelvin = haveSameDimensions(defined, { ...ONE, K: 1 });
  const isDifference = isKelvin && port.baseUnit?.offset === 0 && Boolean(written?.offset);
  return [{ ...defined, isDifference: isDifference || written?.isDifference }];
}

/** 1/s and Hz count turns, and rad/s and rpm measure an angle. Only 1/s against rad/s is safe to take as equal. */
function confusesTurnsWithRadians(from: Port, source: Unit, to: Port, target: Unit): boolean {
  const isRate = haveSameDimensions(source, { ...ONE, s: -1 });
  if (!isRate || source.rad === target.rad) return false;
  const [port, plain, angular] = source.rad === 0 ? [from, source, target] : [to, target, source];
  if (parseUnit(textOf(port))?.rad) return false;
  return textOf(port).endsWith('Hz') || plain.factor !== 1 || angular.factor !== 1;
}

function conversionBetween(source: Unit, target: Unit): Conversion | undefined {
  const scale = withoutRoundOff(source.factor / target.factor);
  const isDifference = source.isDifference || target.isDifference;
  const offset = isDifference ? 0 : withoutRoundOff((source.offset - target.offset) / target.factor);
  return scale === 1 && offset === 0 ? undefined : { scale, offset };
}

/** Makes 1.7999999999999998 the 1.8 that it stands for, and leaves 1 / 3.6 with all its digits. */
function withoutRoundOff(value: number): number {
  const short = Number(value.toPrecision(10));
  return Math.abs(short - value) <= 1e-14 * Math.abs(value) ? short : value;
}

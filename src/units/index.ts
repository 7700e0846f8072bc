import { InputError } from '../protocol/errors.js';
import type { Port } from '../protocol/plugin.js';
import { countedApart, isCurrency } from './counted.js';
import { cleanUnitText, parseUnit } from './parse.js';
import { SECOND_MEANINGS } from './symbols.js';
import { ONE, describeDimensions, differences, fromBaseUnit, haveSameDimensions, type Unit } from './unit.js';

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
  const passUnchanged = (reason: string): undefined =>
    void warn?.(`${ends}; values pass unchanged, because ${reason}. To scale them or to confirm that, ${OVERRIDE}`);
  if (sent.length === 0 || taken.length === 0) {
    return passUnchanged(`the unit ${labelOf(sent.length ? to : from)} is not known`);
  }
  for (const source of sent) {
    const target = taken.find((unit) => fits(source, unit));
    if (!target) continue;
    if (confusesTurnsWithRadians(from, source, to, target)) {
      throw new InputError(`${ends}, which may differ by a factor of 2π`, { hint: `Say which is meant: ${OVERRIDE}.` });
    }
    const [kind] = differences(source.kinds, target.kinds);
    if (kind) warn?.(`${ends}, and only one of them measures ${kind}. If the link is meant so, ${OVERRIDE}`);
    return conversionBetween(source, target, Boolean(from.relative || to.relative));
  }
  if (sent[0].counts || taken[0].counts) return passUnchanged(whyNotConverted(sent[0], taken[0]));
  const dimensions = `${describeDimensions(sent[0])} against ${describeDimensions(taken[0])}`;
  throw new InputError(`${ends}, which are units of different quantities (${dimensions})`, {
    hint: `If the link is meant so, ${OVERRIDE}.`,
  });
}

function fits(source: Unit, target: Unit): boolean {
  // In "°C dry", the offset may or may not apply.
  const hidesOffset = source.counts && haveSameDimensions(source, { ...ONE, K: 1 });
  return haveSameDimensions(source, target) && countedApart(source, target).length === 0 && !hidesOffset;
}

function whyNotConverted(source: Unit, target: Unit): string {
  const apart = countedApart(source, target);
  const unknown = [...apart, ...Object.keys({ ...source.counts, ...target.counts })].find((name) => !isCurrency(name));
  if (apart.length === 2 && apart.every(isCurrency)) return `no rate of exchange from ${apart.join(' to ')} is known`;
  return unknown ? `the unit ${unknown} is not known` : 'these are units of different quantities';
}

/** The length of a unit of time such as ms or hours; undefined for any other text. */
export function secondsIn(text: string): number | undefined {
  const unit = parseUnit(text);
  return unit && !unit.counts && haveSameDimensions(unit, { ...ONE, s: 1 }) ? unit.factor : undefined;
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
  if (!defined)
    return [text, SECOND_MEANINGS.get(text) ?? ''].flatMap((meaning) => (meaning && parseUnit(meaning)) || []);
  // A model marks a difference of temperatures by defining its unit with an offset of 0.
  const written = parseUnit(text);
  const isKelvin = haveSameDimensions(defined, { ...ONE, K: 1 });
  const isDifference = isKelvin && port.baseUnit?.offset === 0 && Boolean(written?.offset);
  return [{ ...defined, isDifference: isDifference || written?.isDifference, kinds: written?.kinds }];
}

/** 1/s and Hz count turns, and rad/s and rpm measure an angle. Only 1/s against rad/s is safe to take as equal. */
function confusesTurnsWithRadians(from: Port, source: Unit, to: Port, target: Unit): boolean {
  const isRate = haveSameDimensions(source, { ...ONE, s: -1 });
  if (!isRate || source.rad === target.rad) return false;
  const [port, plain, angular] = source.rad === 0 ? [from, source, target] : [to, target, source];
  if (parseUnit(textOf(port))?.rad) return false;
  return textOf(port).endsWith('Hz') || plain.factor !== 1 || angular.factor !== 1;
}

function conversionBetween(source: Unit, target: Unit, isRelative: boolean): Conversion | undefined {
  const scale = withoutRoundOff(source.factor / target.factor);
  const isDifference = isRelative || source.isDifference || target.isDifference;
  const offset = isDifference ? 0 : withoutRoundOff((source.offset - target.offset) / target.factor);
  return scale === 1 && offset === 0 ? undefined : { scale, offset };
}

/** Makes 1.7999999999999998 the 1.8 that it stands for, and leaves 1 / 3.6 with all its digits. */
function withoutRoundOff(value: number): number {
  const short = Number(value.toPrecision(10));
  return Math.abs(short - value) <= 1e-14 * Math.abs(value) ? short : value;
}

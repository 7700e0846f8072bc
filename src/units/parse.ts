import { countedUnit } from './counted.js';
import { KINDS, METRIC, NO_PREFIXED_UNITS, OTHERS, PREFIXES, PREFIX_WORDS, type Definition } from './symbols.js';
import { DIMENSIONS, ONE, multiply, type Unit } from './unit.js';

const DIFFERENCE = /^(?:delta[_ ]?|Δ ?|d(?=deg|°))/i;
const FACTOR =
  /^(?:(\d+(?:\.\d+)?(?:e[+-]?\d+)?)|([NS]m3(?!\d)|CO2(?:-?eq?)?(?!\p{L})|\p{L}+?(?=CO2)|[\p{L}\p{Sc}°%‰]+)|\()/u;
const EXPONENT = /^(?:\^\(([+-]?\d+)\)|\^?([+-]?\d+))/;
const LONGEST_TEXT = 200;

const metric = new Map<string, Unit>(
  DIMENSIONS.filter((name) => name !== 'kg').map((name) => [name, { ...ONE, [name]: 1 }]),
);
const others = new Map<string, Unit>([['kg', { ...ONE, kg: 1 }]]);

/**
 * A unit as Modelica and FMI write it (kg.m2/s2, W/(m2.K)) or as people do (m/s², kWh, deg C); else undefined.
 * A currency or a word that is not known is kept in its `counts`.
 */
export function parseUnit(text: string): Unit | undefined {
  const clean = cleanUnitText(text);
  if (clean.length > LONGEST_TEXT) return undefined;
  const parser = new Parser(clean.replace(DIFFERENCE, ''));
  const unit = parser.quotient();
  if (!unit || parser.rest !== '' || !(unit.factor > 1e-100 && unit.factor < 1e100)) return undefined;
  return DIFFERENCE.test(clean) ? { ...unit, offset: 0, isDifference: true } : unit;
}

/** One spelling for texts that differ only in typography. */
export function cleanUnitText(text: string): string {
  return text
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .trim()
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/[−–]/g, '-')
    .replace(/[∕⁄]|\sper\s/g, '/')
    .replace(/∆/g, 'Δ')
    .replace(/\*\*/g, '^')
    .replace(/(?:deg(?:rees?)?|°)[ _]?(?:([cfk])|(c)elsius|(f)ahrenheit|(k)elvin)\b/gi, (_, ...scales: string[]) => {
      return `°${scales.find(Boolean)?.toUpperCase()}`;
    })
    .replace(/\s+/g, ' ')
    .replace(/ ?([/^.*·⋅×]) ?/g, '$1');
}

class Parser {
  constructor(public rest: string) {}

  /** A product binds closer than a division, as people mean it in J/kg K and W/m2K. */
  quotient(): Unit | undefined {
    let unit = this.rest.startsWith('/') ? ONE : this.product();
    while (unit && this.take(/^\//)) {
      const divisor = this.product();
      unit = divisor && multiply(unit, divisor, -1);
    }
    return unit;
  }

  private product(): Unit | undefined {
    let unit = this.power();
    for (let sign; unit && (sign = this.take(/^(?:[.*·⋅× _-]|(?=[\p{L}\p{Sc}°]))/u));) {
      const factor = this.power();
      // kWh_th is a kind of kWh, but km_h is no product.
      if (sign[0] === '_' && !factor?.counts) return undefined;
      unit = factor && multiply(unit, factor);
    }
    return unit;
  }

  private power(): Unit | undefined {
    const unit = this.factor();
    const exponent = unit && this.take(EXPONENT);
    return exponent ? multiply(ONE, unit, Number(exponent[1] ?? exponent[2])) : unit;
  }

  private factor(): Unit | undefined {
    const match = this.take(FACTOR);
    if (!match) return undefined;
    if (match[1]) return { ...ONE, factor: Number(match[1]) };
    if (match[2]) return lookUp(match[2]) ?? countedUnit(match[2]);
    const unit = this.quotient();
    return this.take(/^\)/) ? unit : undefined;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }
}

function lookUp(symbol: string): Unit | undefined {
  const unit = withPrefix(symbol, PREFIXES);
  if (unit || symbol.length < 4) return unit;
  // Only whole words may change their case or take a plural: mW is not MW, and ms is not metres.
  const word = symbol.toLowerCase();
  return withPrefix(word, PREFIX_WORDS) ?? withPrefix(word.replace(/s$/, ''), PREFIX_WORDS);
}

function withPrefix(symbol: string, prefixes: Record<string, number>): Unit | undefined {
  const whole = others.get(symbol) ?? metric.get(symbol);
  if (whole) return whole;
  if (NO_PREFIXED_UNITS.test(symbol)) return undefined;
  for (const [prefix, size] of Object.entries(prefixes)) {
    const unit = symbol.startsWith(prefix) && metric.get(symbol.slice(prefix.length));
    if (unit) return { ...unit, factor: unit.factor * size };
  }
  return undefined;
}

function define(definitions: Definition[], units: Map<string, Unit>): void {
  for (const [spellings, size, text, offset = 0] of definitions) {
    const unit = parseUnit(text) as Unit;
    const kind = KINDS.get(spellings.split(' ')[0]);
    const defined = { ...unit, factor: size * unit.factor, offset, kinds: kind ? { [kind]: 1 } : unit.kinds };
    for (const spelling of spellings.split(' ')) units.set(spelling, defined);
  }
}

define(METRIC, metric);
define(OTHERS, others);

import { InputError } from '../../protocol/errors.js';
import type { FmiVersion } from './types.js';
import type { XmlElement } from './xml.js';

/** Reads attributes, and keeps what is wrong with the file: one warning for each kind of fault, however often. */
export class Reader {
  private readonly faults = new Map<string, { first: string; count: number }>();

  constructor(
    private readonly label: string,
    readonly version: FmiVersion,
  ) {}

  get warnings(): string[] {
    return [...this.faults.values()].map(({ first, count }) =>
      count === 1 ? first : `${first} (and ${count - 1} more like it)`,
    );
  }

  warn(element: XmlElement, kind: string, problem: string): void {
    const fault = this.faults.get(kind);
    if (fault) fault.count++;
    else this.faults.set(kind, { first: `${this.label}:${element.line}: ${problem}`, count: 1 });
  }

  fail(element: XmlElement, problem: string): never {
    throw new InputError(`${this.label}:${element.line}: ${problem}`);
  }

  required(element: XmlElement, attribute: string): string {
    return element.attributes[attribute] ?? this.fail(element, `<${element.name}> has no ${attribute}`);
  }

  /** Undefined, with a warning, if the attribute is there but no number. */
  number(element: XmlElement | undefined, attribute: string): number | undefined {
    const text = element?.attributes[attribute];
    if (text === undefined) return undefined;
    const value = parseNumber(text);
    if (value === undefined) this.warn(element!, `number ${attribute}`, `${attribute}="${text}" is not a number`);
    return value;
  }

  /** The attribute if it is one of `choices`; otherwise undefined, with a warning if it is there. */
  choice<T extends string>(element: XmlElement, attribute: string, choices: readonly T[]): T | undefined {
    const text = element.attributes[attribute];
    const found = choices.find((choice) => choice === text);
    if (text !== undefined && !found) this.warn(element, attribute, `${attribute}="${text}" is not in the standard`);
    return found;
  }
}

export function flag(element: XmlElement | undefined, attribute: string): boolean {
  return parseBoolean(element?.attributes[attribute] ?? '') ?? false;
}

export function parseBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return word === 'true' || word === '1' ? true : word === 'false' || word === '0' ? false : undefined;
}

export function parseNumber(text: string): number | undefined {
  const value = Number(text);
  if (!Number.isNaN(value)) return text.trim() === '' ? undefined : value;
  if (/^\s*[+-]?inf(inity)?\s*$/i.test(text)) return text.includes('-') ? -Infinity : Infinity;
  return /^\s*[+-]?nan\s*$/i.test(text) ? NaN : undefined;
}

export function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

import type { XmlElement } from '../../fmi/index.js';
import { InputError } from '../../protocol/errors.js';

const MOST_DEPTH = 200;
const REAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SPECIAL_REALS = new Map([
  ['INF', Infinity],
  ['+INF', Infinity],
  ['-INF', -Infinity],
  ['NaN', NaN],
]);

export interface SspFile {
  path: string;
  /** What messages call it, such as plant.ssp/resources/pump.fmu. */
  label: string;
  /** The folder of the unpacked archive that holds it. Its references may not leave that folder. */
  archive?: string;
}

/** An XML element that knows where it stands, so that every refusal has a file and a line. */
export class Element {
  /** Without its namespace prefix, which each tool chooses for itself. */
  readonly tag: string;
  readonly children: readonly Element[];

  constructor(
    private readonly xml: XmlElement,
    readonly file: SspFile,
    readonly parent?: Element,
    depth = 0,
  ) {
    if (depth > MOST_DEPTH) this.fail(`elements nest more than ${MOST_DEPTH} deep`);
    this.tag = xml.name.slice(xml.name.indexOf(':') + 1);
    this.children = xml.children.map((child) => new Element(child, file, this, depth + 1));
  }

  get attributeNames(): string[] {
    return Object.keys(this.xml.attributes);
  }

  get text(): string {
    return this.xml.text.trim();
  }

  /** The elements at the end of a path of tags. */
  all(tag: string, ...rest: string[]): Element[] {
    const matches = this.children.filter((child) => child.tag === tag);
    return rest.length === 0 ? matches : matches.flatMap((child) => child.all(rest[0], ...rest.slice(1)));
  }

  first(tag: string, ...rest: string[]): Element | undefined {
    return this.all(tag, ...rest)[0];
  }

  descendants(): Element[] {
    return this.children.flatMap((child) => [child, ...child.descendants()]);
  }

  optional(attribute: string): string | undefined {
    return this.xml.attributes[attribute];
  }

  required(attribute: string): string {
    return this.optional(attribute) ?? this.fail(`<${this.tag}> lacks the attribute "${attribute}"`);
  }

  number(attribute: string): number | undefined {
    const text = this.optional(attribute);
    return text === undefined ? undefined : this.toReal(text);
  }

  flag(attribute: string): boolean {
    return this.toBoolean(this.optional(attribute) ?? 'false');
  }

  toReal(text: string): number {
    if (REAL.test(text.trim())) return Number(text);
    return SPECIAL_REALS.get(text.trim()) ?? this.fail(`"${text}" is not a number`);
  }

  toInteger(text: string): bigint {
    return /^[+-]?\d+$/.test(text.trim()) ? BigInt(text) : this.fail(`"${text}" is not a whole number`);
  }

  toBoolean(text: string): boolean {
    if (!/^(true|false|1|0)$/i.test(text.trim())) this.fail(`"${text}" is not true or false`);
    return /true|1/i.test(text);
  }

  located(message: string): string {
    return `${this.file.label}:${this.xml.line}: ${message}`;
  }

  fail(message: string, hint?: string): never {
    throw new InputError(this.located(message), { hint });
  }
}

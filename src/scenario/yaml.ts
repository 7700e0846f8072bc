import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import * as YAML from 'yaml';
import { inContext, InputError, isInputError, messageOf, type KeyPath } from '../protocol/errors.js';
import { inOrder, setField } from '../protocol/records.js';
import { writtenFloat } from '../protocol/values.js';
import { decodeText } from '../tables/decode.js';

const MOST_BYTES = 16 * 2 ** 20;
const MOST_LEVELS = 64;
/** With every alias written out. */
const MOST_VALUES = 5_000_000;

const SYNTAX_HINTS: Partial<Record<YAML.ErrorCode, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Write a path with forward slashes, or in single quotes.',
  MISSING_CHAR: 'Inside [ ] or { }, quote any name that has brackets, braces or commas of its own.',
  UNEXPECTED_TOKEN: 'Inside [ ] or { }, quote any name that has brackets, braces or commas of its own.',
};

const FOREIGN_LINES: [RegExp, string][] = [
  [/^```/m, 'Remove the ``` lines around it.'],
  [/^\s*\/[/*]/m, 'A comment starts with #, not with // or /*.'],
];

/** Text that is pasted from a web page has no-break spaces where YAML needs plain ones. */
function withPlainSpaces(text: string): string {
  return text.replace(/^[ \u00a0-]*(?:[^\s:"']+:[ \u00a0]+)?/gm, (start) => start.replaceAll('\u00a0', ' '));
}

/** A path as the user would write it from the current folder. */
export function displayPath(file: string): string {
  const fromHere = relative(process.cwd(), file);
  return fromHere.startsWith('..') || isAbsolute(fromHere) ? file : fromHere;
}

/** A YAML or JSON text, parsed within stated limits, that can say on which line a key stands. */
export class YamlSource {
  private readonly lines = new YAML.LineCounter();
  private readonly root: unknown;

  static read(file: string): YamlSource {
    try {
      const stats = statSync(file);
      if (stats.isDirectory()) throw new InputError('it is a folder', { hint: 'Name the scenario file inside it.' });
      if (stats.size > MOST_BYTES) {
        throw new InputError(`it is over the limit of ${MOST_BYTES / 2 ** 20} MiB for a scenario`, {
          hint: 'Keep long series in a table, and play it with `plugin: csv`.',
        });
      }
      return new YamlSource(withPlainSpaces(decodeText(readFileSync(file))), displayPath(file));
    } catch (error) {
      if (error instanceof LocatedError) throw error;
      const reason = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(error);
      throw inContext(`cannot read ${displayPath(file)}`, isInputError(error) ? error : new InputError(reason));
    }
  }

  constructor(
    text: string,
    private readonly name: string,
  ) {
    const composer = new YAML.Composer({ intAsBigInt: true, uniqueKeys: false, resolveKnownTags: true });
    const [document, second] = composer.compose(this.tokens(text), true, text.length);
    const [error] = document.errors;
    if (error) {
      const hint = FOREIGN_LINES.find(([pattern]) => pattern.test(text))?.[1] ?? SYNTAX_HINTS[error.code];
      throw this.errorAt(
        error.pos[0],
        `this is not valid ${/\.json$/i.test(name) ? 'JSON' : 'YAML'}: ${error.message}`,
        hint,
      );
    }
    if (second?.contents && !isEmpty(second.contents)) {
      throw this.errorAt(second.range[0], 'a second document starts here', 'Keep one scenario in a file.');
    }
    this.root = document.contents;
  }

  /** Checks the depth before the composer, which recurses, sees it. */
  private *tokens(text: string): Generator<YAML.CST.Token> {
    const parser = new YAML.Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    for (const lexeme of new YAML.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > MOST_LEVELS) throw this.tooDeep(parser.offset);
    }
    yield* parser.end();
  }

  /**
   * Plain data, but for the written floats in models' parameters.
   * A whole number is a bigint only if it needs, and fits, 64 bits.
   */
  toData(): unknown {
    let hasWholeFloat = false;
    const data = this.convert((scalar) => {
      hasWholeFloat ||= isWholeFloat(scalar);
      return scalarData(scalar);
    });
    // A second reading, since an alias may stand both for a parameter and for something else.
    if (hasWholeFloat) takeParameters(data, this.toParameter());
    return data;
  }

  /** The text as the value of one parameter, in which 20.0 is a written float. */
  toParameter(): unknown {
    return this.convert((scalar) => (isWholeFloat(scalar) ? writtenFloat(scalar.value as number) : scalarData(scalar)));
  }

  private convert(dataOf: (scalar: YAML.Scalar) => unknown): unknown {
    const anchors = new Map<string, Converted>();
    let values = 0;
    let deepest = 0;
    const convert = (node: unknown, depth: number): unknown => {
      if (!YAML.isNode(node)) return null;
      const offset = node.range?.[0] ?? 0;
      if (YAML.isAlias(node)) {
        const anchor = anchors.get(node.source);
        if (!anchor) throw this.errorAt(offset, `no anchor &${node.source} ends before this alias`);
        deepest = Math.max(deepest, depth + anchor.levels);
        if (deepest > MOST_LEVELS) throw this.tooDeep(offset);
        values += anchor.values;
        if (values > MOST_VALUES) throw this.errorAt(offset, `aliases expand to more than ${MOST_VALUES} values`);
        return anchor.data;
      }
      const [valuesBefore, deepestBefore] = [values++, deepest];
      deepest = depth;
      const child = (item: unknown): unknown => convert(item, depth + 1);
      const data = YAML.isScalar(node)
        ? dataOf(node)
        : YAML.isSeq(node)
          ? node.items.map(child)
          : this.mapData(node, child);
      if (node.anchor) anchors.set(node.anchor, { data, values: values - valuesBefore, levels: deepest - depth });
      deepest = Math.max(deepest, deepestBefore);
      return data;
    };
    return convert(this.root, 0);
  }

  private mapData(map: YAML.YAMLMap, convert: (node: unknown) => unknown): Record<string, unknown> {
    const data: Record<string, unknown> = {};
    const written = new Set<string>();
    const names: string[] = [];
    for (const { key, value } of map.items) {
      const offset = offsetOf(key) ?? offsetOf(map)!;
      if (!YAML.isScalar(key)) throw this.errorAt(offset, 'a key must be plain text');
      const name = keyText(key);
      if (written.has(name)) throw this.errorAt(offset, `"${name}" is given twice`, 'Remove or rename one of them.');
      written.add(name);
      if (name !== '<<') {
        setField(data, name, convert(value));
        names.push(name);
        continue;
      }
      for (const merged of [convert(value)].flat()) {
        if (!isMapping(merged)) throw this.errorAt(offset, '<< merges only mappings');
        for (const [field, item] of Object.entries(merged)) {
          if (!Object.hasOwn(data, field)) setField(data, field, item);
          names.push(field);
        }
      }
    }
    return inOrder(data, names);
  }

  /** FILE:LINE of the key, or of the nearest key above it that exists. */
  locate(path: KeyPath): string {
    let node = this.root;
    let offset = offsetOf(node) ?? 0;
    for (const step of path) {
      const pair = YAML.isMap(node)
        ? node.items.find(({ key }) => YAML.isScalar(key) && keyText(key) === String(step))
        : undefined;
      node = YAML.isSeq(node) ? node.items[Number(step)] : pair?.value;
      offset = offsetOf(pair?.key ?? node) ?? offset;
    }
    return `${this.name}:${this.lines.linePos(offset).line}`;
  }

  private tooDeep(offset: number): InputError {
    return this.errorAt(offset, `it is nested more than ${MOST_LEVELS} levels deep`);
  }

  private errorAt(offset: number, message: string, hint?: string): InputError {
    return new LocatedError(`${this.name}:${this.lines.linePos(offset).line}: ${message}`, { hint });
  }
}

/** Its message already starts with the place. */
export class LocatedError extends InputError {}

interface Converted {
  data: unknown;
  values: number;
  levels: number;
}

function offsetOf(node: unknown): number | undefined {
  return YAML.isNode(node) ? node.range?.[0] : undefined;
}

function isEmpty(node: unknown): boolean {
  return YAML.isScalar(node) && node.value === null;
}

/** As written, so that 1.0 and 007 stay what they are. */
function keyText(key: YAML.Scalar): string {
  return key.source ?? String(key.value);
}

function scalarData({ value }: YAML.Scalar): unknown {
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) || BigInt.asIntN(64, value) !== value ? Number(value) : value;
}

/** Integers are read as bigints, so this one has a point or an exponent. */
function isWholeFloat({ value }: YAML.Scalar): boolean {
  return Number.isSafeInteger(value);
}

function isMapping(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null;
}

/**
 * Gives a scenario or group what it has in another reading of the same text: the parameters of its models and of the
 * items that they list, and its links' initial values.
 */
function takeParameters(scenario: unknown, other: unknown): void {
  if (!isMapping(scenario)) return;
  const { models, links } = other as { models: Record<string, Record<string, unknown>>; links: unknown };
  takeOfItems('initial', scenario.links, links);
  if (!isMapping(scenario.models)) return;
  for (const [name, entry] of Object.entries(scenario.models)) {
    if (!isMapping(entry)) continue;
    if (isMapping(entry.parameters)) entry.parameters = models[name].parameters;
    if ((entry.plugin ?? 'group') === 'group') takeParameters(entry, models[name]);
    for (const key of Object.keys(entry)) takeOfItems('parameters', entry[key], models[name][key]);
  }
}

function takeOfItems(key: string, list: unknown, other: unknown): void {
  if (!Array.isArray(list)) return;
  list.forEach((item, i) => {
    if (isMapping(item) && key in item) item[key] = (other as Record<string, unknown>[])[i][key];
  });
}

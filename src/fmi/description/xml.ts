import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { InputError } from '../../protocol/errors.js';

export interface XmlElement {
  name: string;
  attributes: Readonly<Record<string, string | undefined>>;
  children: readonly XmlElement[];
  /** Of an element that has no children. */
  text: string;
  line: number;
}

/** Several times what the largest models have, and well within Node's memory. */
const MOST_ELEMENTS = 5_000_000;
const NO_CHILDREN: readonly XmlElement[] = Object.freeze([]);

/** The root element. Entities that the file defines are never expanded. `label` names the file in errors. */
export function parseXml(bytes: Uint8Array, label: string): XmlElement {
  const parser = new SaxesParser({ position: true, xmlns: false as const });
  const document: XmlElement = { name: '', attributes: {}, children: NO_CHILDREN, text: '', line: 0 };
  const open = [document];
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  // Some tools put blank lines before the declaration, or zeros after the end.
  const start = Math.max(0, text.search(/\S/));
  const linesSkipped = text.slice(0, start).split('\n').length - 1;
  const fail = (problem: string, hint?: string): never => {
    throw new InputError(`${label}:${parser.line + linesSkipped}: ${problem}`, { hint });
  };

  let count = 0;
  let line = 0;
  parser.on('error', ({ message }) => {
    const problem = message.replace(/^\d+:\d+: |\.$/g, '');
    fail(problem, problem.includes('entity') ? 'Entities that a file defines for itself are not expanded.' : undefined);
  });
  // The parser is one character past the name by now, which may have been a line end.
  parser.on('opentagstart', () => (line = parser.line + linesSkipped - Number(parser.column === 0)));
  parser.on('opentag', ({ name, attributes }) => {
    if (++count > MOST_ELEMENTS) fail(`more than the limit of ${MOST_ELEMENTS} elements`);
    const element = { name, attributes, children: NO_CHILDREN, text: '', line };
    const parent = open.at(-1)!;
    if (parent.children === NO_CHILDREN) Object.assign(parent, { children: [element], text: '' });
    else (parent.children as XmlElement[]).push(element);
    open.push(element);
  });
  const addText = (part: string): void => {
    if (open.at(-1)!.children === NO_CHILDREN) open.at(-1)!.text += part;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => open.pop());
  const end = text.indexOf('\0', text.lastIndexOf('>'));
  parser.write(text.slice(start, end < 0 ? undefined : end)).close();
  return document.children[0];
}

/** Declarations are often wrong, and other encodings are hardly ever valid UTF-8 by chance. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return iconv.decode(bytes, 'utf-16le');
  if (mark === 'feff' || mark.startsWith('00')) return iconv.decode(bytes, 'utf-16be');
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const declared = /^[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1] ?? '';
  const isBelievable = iconv.encodingExists(declared) && !/^(utf|(us-)?ascii|iso-8859-1$)/i.test(declared);
  return iconv.decode(bytes, isBelievable ? declared : 'windows-1252').replace(/^ï»¿/, '');
}

export function childNamed(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

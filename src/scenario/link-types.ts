import { InputError } from '../protocol/errors.js';
import type { Port, PortType } from '../protocol/plugin.js';

/** What a receiver of each type takes, besides its own type. */
const ALSO_TAKES: Partial<Record<PortType, readonly PortType[]>> = {
  number: ['integer', 'signal'],
  // A number that changes only at events may well be whole. The receiver checks each value.
  integer: ['number'],
  signal: ['number', 'integer', 'list'],
};

const MAKE_NUMBER = 'make it 0 or 1 with operations: [{ scale: 1 }]';

/** Throws if no value of `from` can be right for `to`. A port with no type links to anything. */
export function checkTypes(from: Port, to: Port): void {
  if (!from.type || !to.type || from.type === to.type) return;
  const needsRounding =
    to.type === 'integer' && (from.type === 'signal' || (from.type === 'number' && from.continuous));
  if (!needsRounding && ALSO_TAKES[to.type]?.includes(from.type)) return;
  const sent = needsRounding ? 'a continuous number' : withArticle(from.type);
  const fix =
    from.type === 'boolean' && ['number', 'integer', 'signal'].includes(to.type)
      ? MAKE_NUMBER
      : `${needsRounding ? 'round' : 'convert'} the value on the link with operations: [{ module: ./convert.ts }]`;
  const forTables = to.type === 'boolean' ? " For a table's column of 0 and 1, set type: boolean under columns." : '';
  throw new InputError(`"${from.name}" sends ${sent}, but "${to.name}" takes ${withArticle(to.type)}`, {
    hint: `Link ports of one type, or ${fix}.${forTables}`,
  });
}

/** Throws unless the port can send numbers, or lists of them. `use` says what is to become of them. */
export function checkNumeric({ name, type }: Port, use: string): void {
  if (type === undefined || ['number', 'integer', 'signal', 'list'].includes(type)) return;
  const fix = type === 'boolean' ? MAKE_NUMBER : 'handle it with operations: [{ module: ./convert.ts }]';
  throw new InputError(`"${name}" sends ${withArticle(type)}, which cannot be ${use}`, {
    hint: `Send numbers, or ${fix}.`,
  });
}

/** What a port sends once `scale` and `offset` have been applied. */
export function typeAfterScaling(port: Port): Port {
  if (port.type === 'boolean') return { ...port, type: 'number', continuous: false };
  checkNumeric(port, 'scaled');
  return port;
}

function withArticle(type: PortType): string {
  if (type === 'bytes') return type;
  return `${type === 'integer' ? 'an' : 'a'} ${type}`;
}

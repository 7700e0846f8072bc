import { InputError } from '../protocol/errors.js';
import type { Port, PortType } from '../protocol/plugin.js';

/** What a receiver of each type takes, besides its own type. */
const ALSO_TAKES: Partial<Record<PortType, readonly PortType[]>> = {
  number: ['integer', 'signal'],
  // A number that changes only at events may well be whole. The receiver checks each value.
  integer: ['number'],
  signal: ['number', 'integer', 'list'],
};

/** Throws if no value of `from` can be right for `to`. A port with no type links to anything. */
export function checkTypes(from: Port, to: Port): void {
  if (!from.type || !to.type || from.type === to.type) return;
  const needsRounding =
    to.type === 'integer' && (from.type === 'signal' || (from.type === 'number' && from.continuous));
  if (!needsRounding && ALSO_TAKES[to.type]?.includes(from.type)) return;
  const sent = needsRounding ? 'a continuous number' : withArticle(from.type);
  const fix = `${needsRounding ? 'round' : 'convert'} the value on the link with operations: [{ module: ./convert.ts }]`;
  const forTables = to.type === 'boolean' ? " For a table's column of 0 and 1, set type: boolean under columns." : '';
  throw new InputError(`"${from.name}" sends ${sent}, but "${to.name}" takes ${withArticle(to.type)}`, {
    hint: `Link ports of one type, or ${fix}.${forTables}`,
  });
}

function withArticle(type: PortType): string {
  if (type === 'bytes') return type;
  return `${type === 'integer' ? 'an' : 'a'} ${type}`;
}

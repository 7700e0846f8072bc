import { recordOf } from '../protocol/records.js';
import { isWrittenFloat, type Value } from '../protocol/values.js';
import { YamlSource } from './yaml.js';

/** A number, boolean, quoted text, [list] or {record}. Anything else is the text itself, # and : included. */
export function parseValue(text: string): Value {
  if (!/^\s*([[{"']|[+-]?[\w.][\w.+-]*\s*$)/.test(text)) return text;
  try {
    return (new YamlSource(text, '--set').toParameter() as Value | null) ?? text;
  } catch {
    return text;
  }
}

const isPlainData = (data: unknown): data is object =>
  Array.isArray(data) ||
  (typeof data === 'object' && data !== null && Object.getPrototypeOf(data) === Object.prototype);

/** Data from code may contain itself, hence `seen`. */
export function holdsWrittenFloat(data: unknown, seen = new Set<unknown>()): boolean {
  if (!isPlainData(data) || seen.has(data)) return isWrittenFloat(data);
  seen.add(data);
  return Object.values(data).some((item) => holdsWrittenFloat(item, seen));
}

export function withoutWrittenFloats(data: unknown): unknown {
  if (!isPlainData(data)) return isWrittenFloat(data) ? Number(data) : data;
  if (Array.isArray(data)) return data.map(withoutWrittenFloats);
  return recordOf(Object.entries(data).map(([name, field]) => [name, withoutWrittenFloats(field) as Value]));
}

import type { Value } from '../protocol/values.js';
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

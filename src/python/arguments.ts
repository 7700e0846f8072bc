import { recordOf } from '../protocol/records.js';
import { writtenFloat } from '../protocol/values.js';

/** What JSON has no word for, as simgate/_json.py writes it. Every object is one of these. */
interface Marked {
  record?: [string, unknown][];
  number?: string;
  float?: number;
  integer?: string;
  bytes?: string;
}

export function fromPython(data: unknown): unknown {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map(fromPython);
  const { record, number, float, integer, bytes } = data as Marked;
  if (record) return recordOf(record.map(([name, field]) => [name, fromPython(field)]));
  if (float !== undefined) return writtenFloat(float);
  if (integer !== undefined) return BigInt(integer);
  return bytes === undefined ? Number(number) : new Uint8Array(Buffer.from(bytes, 'base64'));
}

import type { Value } from '../protocol/values.js';

/** JSON, widened so that nothing is lost: NaN and Infinity are bare words, and bytes are {"$bytes": base64}. */
export function toJson(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object') return String(value);
  if (value instanceof Uint8Array) return `{"$bytes":"${Buffer.from(value).toString('base64')}"}`;
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  return `{${Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${toJson(field)}`)}}`;
}

export function csvField(text: string): string {
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A leading apostrophe keeps a spreadsheet from running a name as a formula. */
export function csvName(name: string): string {
  return csvField(/^[=+\-@'\t\r]/.test(name) ? `'${name}` : name);
}

/** As in the FMI community's result files, an array of numbers is one cell with spaces. */
export function tableCell(value: Value): string {
  const isPlainArray =
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((item) => typeof item !== 'object' && typeof item !== 'string');
  return isPlainArray ? value.join(' ') : csvField(toJson(value));
}

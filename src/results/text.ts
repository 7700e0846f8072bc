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

/** Text that no spreadsheet would take for a formula, number, date or truth value. */
function isPlainText(text: string): boolean {
  const looksTyped = /^(true|false|nan|inf(inity)?)$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d/i;
  return /^\p{L}[^"\p{Cc}]*$/u.test(text) && text === text.trimEnd() && !looksTyped.test(text);
}

/** As `tableCell`, but JSON where that would hide the value's type: a list of one, or bytes on a port of no type. */
export function exactCell(value: Value, isBytesPort: boolean): string {
  const isHidden =
    value instanceof Uint8Array ? !isBytesPort || value.length === 0 : Array.isArray(value) && value.length === 1;
  return isHidden ? csvField(toJson(value)) : tableCell(value);
}

/** As in the FMI community's result files: text is bare where that is safe, bytes are hex, and an array has spaces. */
export function tableCell(value: Value): string {
  if (typeof value === 'string' && isPlainText(value)) return csvField(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  const isScalar = (item: Value): boolean => typeof item !== 'object' && typeof item !== 'string';
  return Array.isArray(value) && value.length > 0 && value.every(isScalar) ? value.join(' ') : csvField(toJson(value));
}

import { InputError } from '../protocol/errors.js';

const LONGEST_QUOTE = 40;

/** A fault on one line. Whoever knows the file puts its name in front. */
export function problemAt(line: number, message: string, hint?: string): InputError {
  return new InputError(`line ${line}: ${message}`, { hint });
}

export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

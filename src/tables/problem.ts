import { basename } from 'node:path';
import { InputError, isInputError, messageOf } from '../protocol/errors.js';

const LONGEST_QUOTE = 40;

/** A fault on one line. Whoever knows the file puts its name in front. */
export function problemAt(line: number, message: string, hint?: string): InputError {
  return new InputError(`line ${line}: ${message}`, { hint });
}

export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export function withFileName(path: string, message: string): string {
  return message.replace(/^(?:line (\d+): )?/, (_, line?: string) => `${basename(path)}${line ? `:${line}` : ''}: `);
}

export function inFile(path: string, error: unknown): unknown {
  if (isInputError(error)) return new InputError(withFileName(path, error.message), { hint: error.hint });
  if (!(error instanceof Error && 'syscall' in error)) return error;
  const isAbsent = 'code' in error && error.code === 'ENOENT';
  return new InputError(isAbsent ? `there is no file ${path}` : `cannot read ${path}: ${messageOf(error)}`);
}

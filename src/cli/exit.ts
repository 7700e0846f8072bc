import { isInputError, toSimgateError } from '../protocol/errors.js';

export const FAILED = 1;
export const BAD_INPUT = 2;
export const INTERRUPTED = 130;

/** Prints an error as a few lines, and returns the exit status that goes with it. */
export function reportError(thrown: unknown): number {
  const error = toSimgateError(thrown);
  const lines = [`error: ${error.message}`, error.trace?.trimEnd(), error.hint && `  ${error.hint}`];
  console.error(lines.filter(Boolean).join('\n'));
  if (process.env.SIMGATE_DEBUG) console.error(thrown);
  return isInputError(error) ? BAD_INPUT : FAILED;
}

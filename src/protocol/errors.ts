import { distance } from 'fastest-levenshtein';

export type KeyPath = readonly (string | number)[];

export interface ErrorDetails {
  /** The likely fix. */
  hint?: string;
  /** From a plugin: the key at fault, from the model's entry. The host turns it into a file and line. */
  key?: KeyPath;
  /** A stack trace of the user's own model. */
  trace?: string;
}

// A plugin may bring its own copy of simgate, so these errors are known by a mark, not by their class.
const mark = Symbol.for('simgate.error');

/** An error that is shown as a few lines, with no stack trace of ours. */
export abstract class SimgateError extends Error {
  readonly hint?: string;
  readonly key?: KeyPath;
  readonly trace?: string;

  protected constructor(name: string, message: string, { hint, key, trace }: ErrorDetails) {
    super(message);
    this.name = name;
    this.hint = hint;
    this.key = key;
    this.trace = trace;
    Object.defineProperty(this, mark, { value: name });
  }
}

/** The scenario, a flag or a file is at fault. Exit status 2. */
export class InputError extends SimgateError {
  constructor(message: string, details: ErrorDetails = {}) {
    super('InputError', message, details);
  }
}

/** The run cannot go on. Exit status 1. The host adds the model and the time to a plugin's message. */
export class RunError extends SimgateError {
  constructor(message: string, details: ErrorDetails = {}) {
    super('RunError', message, details);
  }
}

export function isSimgateError(error: unknown): error is SimgateError {
  return error instanceof Error && mark in error;
}

export function isInputError(error: unknown): error is InputError {
  return isSimgateError(error) && error.name === 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const MOST_NAMES_LISTED = 12;

/** A hint for a misspelt name: the nearest valid one, and all of them if they are few. */
export function suggest(name: string, validNames: Iterable<string>): string {
  const names = [...new Set(validNames)];
  if (names.length === 0) return 'There are none to choose from.';
  const gaps = names.map((valid) => distance(name.toLowerCase(), valid.toLowerCase()));
  const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
  const question = `Did you mean "${names[nearest]}"?`;
  const isClose = gaps[nearest] <= Math.max(2, name.length / 3);
  return isClose || names.length === 1 || names.length > MOST_NAMES_LISTED
    ? question
    : `${question} The choices are: ${names.join(', ')}.`;
}

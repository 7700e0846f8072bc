import { pathToFileURL } from 'node:url';
import { distance } from 'fastest-levenshtein';
import { packagePath } from '../platform/package-path.js';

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

/** Anything else that a model throws is its own fault, and is shown with its own part of the stack. */
export function toSimgateError(error: unknown): SimgateError {
  if (isSimgateError(error)) return error;
  if (!(error instanceof Error)) return new RunError(String(error));
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line) && !isHostFrame(line));
  const message = error.name === 'Error' ? error.message : `${error.name}: ${error.message}`;
  return new RunError(message, { trace: frames.join('\n') || undefined });
}

const hostFolders = [packagePath('dist'), packagePath('src')].flatMap((path) => [path, pathToFileURL(path).href]);

function isHostFrame(line: string): boolean {
  return (
    /node:|\(<anonymous>\)|evalmachine|node_modules.(jiti|commander)\b/.test(line) ||
    hostFolders.some((folder) => line.includes(folder))
  );
}

/** The same error, with more said before its message. */
export function inContext(context: string, error: SimgateError): SimgateError {
  const details = { hint: error.hint, trace: error.trace };
  return new (isInputError(error) ? InputError : RunError)(`${context}: ${error.message}`, details);
}

/** An error on its way between threads or processes: the Failure message of devs.proto. */
export interface ErrorData {
  message: string;
  badInput: boolean;
  key: string[];
  hint?: string;
  trace?: string;
}

export function errorToData(error: SimgateError): ErrorData {
  const { message, hint, trace, key = [] } = error;
  return { message, hint, trace, key: key.map(String), badInput: isInputError(error) };
}

export function errorFromData({ message, badInput, key, hint, trace }: ErrorData): SimgateError {
  return new (badInput ? InputError : RunError)(message, { key, hint: hint || undefined, trace: trace || undefined });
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

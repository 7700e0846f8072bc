import { inspect } from 'node:util';

export const CHECKS = [
  'start',
  'time order',
  'repeatability',
  'queries',
  'lookahead',
  'values',
  'run-ahead',
  'errors',
  'shutdown',
] as const;

export type CheckName = (typeof CHECKS)[number];

export interface Verdict {
  outcome: 'ok' | 'FAILED' | 'skipped';
  detail: string;
}

export const passed = (detail: string): Verdict => ({ outcome: 'ok', detail });
export const skipped = (detail: string): Verdict => ({ outcome: 'skipped', detail });

/** The plugin broke the protocol. It may come to light during another check than the one that it fails. */
export class Violation extends Error {
  constructor(
    readonly check: CheckName,
    message: string,
  ) {
    super(message);
  }
}

export function shown(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, depth: 4, maxStringLength: 40, maxArrayLength: 8 });
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

import type { SimgateError } from './errors.js';
import type { Connection, Family } from './family.js';
import type { Description, InitContext } from './plugin.js';
import type { Value } from './values.js';

/** The messages of devs.proto, as the host and a Node plugin see them once decoded. */
export type Call =
  | { kind: 'init'; version: number; context: Omit<InitContext, 'warn'> }
  | { kind: 'next' }
  | { kind: 'internal'; time: number }
  | { kind: 'outputs'; ports: readonly number[] }
  | ({ kind: 'external' } & Input)
  | { kind: 'runBatch'; limitTick: number; inputs: readonly Input[] }
  | ({ kind: 'connect' } & Connection)
  | { kind: 'runAhead'; limitTick: number; maxEvents: number; ports: readonly number[] }
  | { kind: 'close' };

export interface Input {
  value: Value;
  time: number;
  port: number;
  link?: number;
}

export interface Batch {
  events: { tick: number; nextTime: number; outputs: Answer['outputs'] }[];
  reachedTick: number;
}

export interface Progress {
  events: number;
  lastTick: number;
  eventsAtLastTick: number;
}

export interface Answer {
  description?: Description & { version: number; canRunAhead: boolean; fixedSchedule?: boolean; family?: Family };
  nextTime?: number;
  outputs: { port: number; value: Value }[];
  progress?: Progress;
  batch?: Batch;
  failure?: SimgateError;
  warnings: string[];
}

/** A model in another process. One request is open at a time. */
export interface RemoteModel {
  readonly canRunAhead: boolean;
  /** No input changes its next time. */
  readonly hasFixedSchedule?: boolean;
  send(calls: readonly Call[]): void;
  /** The answer to the open request, once, if it has come. A lost process answers with a failure. */
  takeAnswer(): Answer | undefined;
  /** A model that has this gets its inputs past the kernel, and takes its events up to this tick unasked. */
  workThrough?(tick: number): void;
}

// What a host and the thread of a system say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { Answer, Call } from '../../protocol/calls.js';
import type { CheckedDescription } from '../../protocol/description.js';
import type { ErrorData } from '../../protocol/errors.js';
import type { SystemOrder } from './running.js';

export interface ThreadOrder {
  system: SystemOrder;
  /** By member: whether it has a process of its own. */
  isElsewhere: boolean[];
  /** By member: the socket of its process, if that is on this host. */
  directPaths: (string | undefined)[];
  /** Of an Activity. */
  activity: SharedArrayBuffer;
  folder: string;
  /** Brings the reply to a member's request, or null if none will come. */
  replies: MessagePort;
  /** Its one number is 1 once a reply is there. */
  signal: Int32Array;
}

export type ToThread = { kind: 'calls'; calls: readonly Call[] } | { kind: 'close'; wantsLinkErrors: boolean };

export interface Fault {
  error: ErrorData;
  member: number | undefined;
}

export type FromThread =
  /** With no request, it only waits for the host to learn that the member is lost. */
  | { kind: 'request'; member: number; request: Uint8Array | undefined }
  | { kind: 'warn' | 'log'; text: string; model: string | undefined }
  | { kind: 'started'; descriptions: readonly CheckedDescription[]; fault?: Fault }
  | { kind: 'answer'; answer: Answer; fault?: Fault }
  | { kind: 'closed'; linkErrors: number[]; fault?: Fault };

import type { Flight } from '../kernel/horizon.js';
import type { Instant } from '../kernel/instant.js';
import type { ErrorData } from '../protocol/errors.js';
import { loadMessages } from '../protocol/load-messages.js';
import type { WireValue } from '../protocol/wire-values.js';
import type { Tally } from '../results/summary.js';

// The messages of hosts.proto, which explains their fields.

export interface Hello {
  descriptions: Uint8Array[];
  wantsResults: boolean;
  wantsLead: boolean;
  files: Record<string, string>;
}

export interface Events {
  keys: number[];
  ticks: number[];
  microsteps: number[];
  values: WireValue[];
}

export interface Update {
  events?: Events | null;
  records?: Events | null;
  linkTime: Instant;
  flights: Flight[];
  received: readonly number[];
  progress: Instant;
  consumed: number;
}

export interface Notice {
  text: string;
  model?: string | null;
  isWarning: boolean;
}

export interface End {
  failure?: ErrorData | null;
  interrupted: boolean;
  failedAt?: Instant | null;
  tally?: Tally | null;
}

export interface MemberMessage {
  model: number;
  kind: 'open' | 'request' | 'close' | 'reply' | 'lost' | 'closed';
  data?: Uint8Array;
  isStarting?: boolean;
  failure?: ErrorData | null;
}

export interface HostMessage {
  hello?: Hello | null;
  update?: Update | null;
  notice?: Notice | null;
  end?: End | null;
  offers?: string | null;
  member?: MemberMessage | null;
  limit?: Instant | null;
  reached?: { nextTick: number } | null;
}

const messages = loadMessages('src/transport/hosts.proto');
const Message = messages.lookupType('simgate.hosts.Message');

/** A whole frame, with its length. */
export const encodeMessage = (message: HostMessage): Uint8Array => Message.encodeDelimited(message).finish();

export const decodeMessage = (frame: Uint8Array): HostMessage => Message.decode(frame) as HostMessage;

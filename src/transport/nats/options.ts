import type { ErrorData } from '../../protocol/errors.js';

export interface NatsOptions {
  /** nats://[USER:PASSWORD@ or TOKEN@]HOST:PORT, or tls://... Several servers of a cluster are joined by commas. */
  url: string;
  /** Which of the scenario's hosts this is. */
  host: string;
  /** The same on every host of a run, and different from that of any other run on the server. */
  runId: string;
  /** Files: NATS credentials or an NKey seed, the server's certificate authority, a client certificate and its key. */
  creds?: string;
  ca?: string;
  cert?: string;
  key?: string;
  /** Seconds of silence after which a host is dead. A busy host is not silent. 10 by default. */
  hostTimeout?: number;
}

/** What the thread that holds the connection is started with. */
export interface StationSettings extends NatsOptions {
  hosts: readonly string[];
  fingerprint: string;
}

export type ToStation = { kind: 'data'; host: number; bytes: Uint8Array } | { kind: 'close' };

export type FromStation =
  | { kind: 'data'; host: number; bytes: Uint8Array }
  | { kind: 'lost'; error: ErrorData; host?: number }
  | { kind: 'note'; text: string };

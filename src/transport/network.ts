import type { SimgateError } from '../protocol/errors.js';

export interface NetworkListener {
  /** The chunk's memory may be reused once this returns. */
  onData(host: number, chunk: Buffer): void;
  /** Without a host, the network itself is lost. */
  onLost(error: SimgateError, host?: number): void;
}

/** A reliable, ordered stream of bytes to and from each other host of a run. Hosts are numbered. */
export interface Network {
  /** How long events may wait for others to share their batch. */
  readonly batchMilliseconds: number;
  listen(listener: NetworkListener): void;
  /** Never blocks. The sender bounds what it has under way. */
  send(host: number, bytes: Uint8Array): void;
  /** Hands over what has come, without a turn of the event loop. With `linger`, it may wait a moment for it. */
  poll(linger: boolean): boolean;
  /** Delivers what is still under way, and releases everything. */
  close(): Promise<void>;
}

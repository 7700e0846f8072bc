import type { RemoteModel } from '../../protocol/calls.js';
import type { SimgateError } from '../../protocol/errors.js';

/** A model outside this thread. */
export interface WatchedModel extends RemoteModel {
  readonly roundTrips: number;
  /** Wall-clock time with a request open. */
  readonly busyMilliseconds: number;
  onAnswer(): void;
  onLost(error: SimgateError, hadOpenRequest: boolean): void;
  /** Returns what went wrong. */
  close(): Promise<SimgateError | undefined>;
}

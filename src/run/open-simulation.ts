// Apart from its implementation, whose declarations would make a user's type check need Node's types.
import type { Value } from '../protocol/values.js';
import type { RunSummary } from '../results/summary.js';
import type { Duration } from '../scenario/types.js';

/** A simulation that moves when it is told to. Times are in seconds. A call that is refused changes nothing. */
export interface OpenSimulation {
  /** Every event up to and including this time has happened. */
  readonly time: number;
  /** Of the next event: `time` while a sent value waits, and Infinity if none comes up to the stop. */
  readonly nextTime: number;
  readonly stop: number;
  /** The names that `send` takes. */
  readonly inputs: readonly string[];
  /** The content of run.json as it stands. */
  readonly summary: RunSummary;
  /** Runs every event up to and including a time, which may be a date if the run has dates. */
  advanceTo(time: Duration): Promise<void>;
  /** As `advanceTo`, from the present time. `advance(0)` lets the values that were sent act. */
  advance(duration: Duration): Promise<void>;
  /** The value acts at the present time, after what has happened in it, as soon as the simulation advances. */
  send(name: string, value: Value): void;
  /** The latest value of a recorded name; undefined before its first. */
  get(name: string): Value | undefined;
  /** Ends the run: with the status 'done' at the stop, and 'interrupted' before it. */
  close(): Promise<RunSummary>;
}

import type { Value } from '../../protocol/values.js';
import type { RunSummary } from '../../results/summary.js';

/** Follows a simulation, and cannot change its results. An observer that throws fails the run. */
export interface Observer {
  /** `describe` gives run.json as it stands at any later moment. */
  begin?(describe: () => RunSummary): void;
  /** Each recorded event, in the order of the results. `column` is an index into the recorded ports. */
  record?(tick: number, column: number, value: Value): void;
  /** Some tens of milliseconds apart, while the simulation moves. */
  progress?(tick: number): void;
  /** However the run has ended. */
  end?(summary: RunSummary): void | Promise<void>;
}

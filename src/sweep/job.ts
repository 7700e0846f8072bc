import type { RunOptions, Scenario } from '../index.js';
import type { Outcome } from './folder.js';

/** What a worker process is asked to do. Without `out`, it only checks the scenario. */
export interface Job {
  scenario: string | Scenario;
  options: RunOptions;
}

export interface Reply {
  outcome: Outcome;
  /** False if the run has left something in the process that the next run could meet. */
  isReusable: boolean;
}

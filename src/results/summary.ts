import type { Calendar } from '../protocol/calendar.js';
import type { PortType } from '../protocol/plugin.js';
import type { Coupling } from '../protocol/system.js';

export const RESULT_FORMAT_VERSION = 1;

export type ResultFormat = 'events' | 'table' | 'parquet';

export interface RunWarning {
  model?: string;
  message: string;
}

/** One recorded port, in the order of the table's columns. */
export interface RecordedPort {
  model: string;
  port: string;
  /** Its heading in table.csv. */
  column: string;
  type?: PortType;
  unit?: string;
  continuous?: boolean;
}

/** The content of run.json. Times are in seconds. */
export interface RunSummary {
  formatVersion: number;
  /** 'running' remains only if the process died. */
  status: 'running' | 'done' | 'failed' | 'interrupted';
  error?: string;
  /** The scenario's `title`, or else the name of its file or folder. */
  title?: string;
  /** The name of the file that was run, without its folder. */
  source?: string;
  format: ResultFormat;
  start: number;
  stop: number;
  timeReached: number;
  /** The date of time 0, from `start` or else from the earliest dated table. */
  calendar?: Calendar;
  resolution: number;
  seed: number;
  /** Absent from the results of the first release, which held every link. */
  coupling?: Coupling;
  /** The options of the run that changed its scenario, such as `set` and `stop`, as they were given. */
  overrides?: Record<string, unknown>;
  /** Of a stepped run: the inputs to which its caller could send. */
  inputs?: string[];
  counts: { internalEvents: number; externalEvents: number; recordedEvents: number; roundTrips: number };
  versions: { simgate: string; protocol: number; node: string };
  models: {
    name: string;
    plugin: string;
    host?: string;
    /** As the model got them, with `set` applied. Absent if it got none. */
    parameters?: Record<string, unknown>;
    internalEvents: number;
    externalEvents: number;
  }[];
  links: {
    from: { model: string; port: string };
    to: { model: string; port: string };
    delay: number;
    /** Of a continuous link in a run that is done: the estimated error, as a share of the signal's variation. */
    couplingError?: number;
  }[];
  recorded: RecordedPort[];
  warnings: RunWarning[];
  /** Wall-clock seconds. The models' shares are estimated by sampling. `realtimeLag` is the greatest. */
  timings: { setup: number; run: number; realtimeLag?: number; models: Record<string, number> };
}

/** What one host has done. Models go by their index in the scenario. */
export interface Tally {
  roundTrips: number;
  models: { index: number; internalEvents: number; externalEvents: number; seconds: number }[];
  links: LinkTally[];
}

/** The estimated coupling error of a link: inside a system, or held. A held one may have a port that is declared
 * discrete, be presumed to be sampled, or drop a polynomial's slopes. */
export interface LinkTally {
  index: number;
  error: number;
  kind: 'joined' | 'held' | 'undeclared' | 'presumed' | 'flattened';
}

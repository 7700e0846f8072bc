import type { Calendar } from '../protocol/calendar.js';
import type { PluginDefinition } from '../protocol/definition.js';
import type { PluginClass } from '../protocol/plugin.js';
import type { Coupling } from '../protocol/system.js';
import type { Value } from '../protocol/values.js';
import type { ResultFormat } from '../results/summary.js';
import type { Layer, Origin } from './origin.js';
import type { CheckedLink, CheckedOperation } from './schema.js';

export interface ModelPlan {
  name: string;
  plugin: string | PluginClass | PluginDefinition;
  /** The keys that belong to the plugin, not yet checked. */
  options: Record<string, unknown>;
  parameters: Record<string, Value>;
  isolate: boolean;
  timeout: number | undefined;
  timeUnit: number;
  /** In seconds, if the scenario gives it. */
  lookahead: number | undefined;
  host: string | undefined;
  /** Undefined leaves it to the model. */
  waitForInputs: boolean | undefined;
  coupling: Coupling;
  /** It lies on a cycle of links with no delay. */
  isInCycle: boolean;
  /** That of the plan, once it is settled. */
  calendar?: Calendar;
  /** That of the run on this machine, if it has one. */
  resultFolder?: string;
  /** Those of `--workers` on this machine. */
  threads?: number;
  layers: Layer[];
}

/** A port by its name. Whether the model has it is known only after init. */
export interface Endpoint {
  /** Index into the plan's models. */
  model: number;
  port: string;
  origin: Origin;
}

export type Combine = Exclude<NonNullable<CheckedLink['combine']>, 'none'>;

export interface LinkPlan {
  from: Endpoint;
  to: Endpoint;
  delay: number;
  operations: CheckedOperation[];
  convert: boolean;
  /** The scenario has the key `convert`. */
  statesConvert: boolean;
  /** It carries only the last value of each time. */
  settled: boolean;
  /** A loop of waiting models is cut here. */
  weak?: boolean;
  initial?: Value;
  combine: Combine | undefined;
  /** The scenario says `combine: none`: its events are meant to mingle with those of other senders. */
  isStream: boolean;
  origin: Origin;
}

/** A name in the results, and the ports behind it: several if it is a group's. */
export interface RecordPlan {
  model: string;
  port: string;
  sources: Endpoint[];
}

export interface Timebase {
  ticksPerSecond: number;
  startTick: number;
  stopTick: number;
  calendar: Calendar;
}

/** A scenario ready to run: flat, with every model name resolved. Times are in seconds. */
export interface Plan extends Timebase {
  title: string | undefined;
  /** The name of the file that was run. */
  source: string | undefined;
  seed: number;
  maxMicrosteps: number;
  coupling: Coupling;
  /** Files and packages that are loaded once for all models, as they were written. */
  sharedModules: { text: string; origin: Origin }[];
  models: ModelPlan[];
  links: LinkPlan[];
  /** Undefined: every output. */
  record: RecordPlan[] | undefined;
  /** The inputs to which the caller of `open` may send. `sources` are the ports behind each name. */
  inputs: RecordPlan[];
  defaultFormat: ResultFormat;
  /** An FMU alone: its columns go by plain variable names. */
  isSingleFmu: boolean;
}

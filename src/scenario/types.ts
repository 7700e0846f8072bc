import type { PluginDefinition } from '../protocol/definition.js';
import type { PluginClass } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';

/** Seconds, or text such as '10ms' or '1d'. */
export type Duration = number | string;

export interface ModelEntry {
  /** A built-in plugin's name, an npm package or a path; from TypeScript also a class, a definition or a group. */
  plugin: string | PluginClass | PluginDefinition | Group;
  parameters?: Record<string, Value>;
  /** A CSV file or workbook with a row of parameters for each model of a range. */
  parameterTable?: string;
  /** Run the model in a process of its own. */
  isolate?: boolean;
  /** Wall-clock time allowed for one call to a model in another process. */
  timeout?: Duration;
  /** How long one unit of the model's own time is. */
  timeUnit?: Duration;
  /** Replaces the lookahead that the model declares. */
  lookahead?: Duration;
  /** The worker or machine that runs the model. */
  host?: string;
  /** Its event at a time comes after everything upstream has finished that time, and after its own inputs. */
  waitForInputs?: boolean;
  /** The plugin's own keys. */
  [option: string]: unknown;
}

/** Transforms one event on a link, at its time of emission in seconds. Returning undefined drops it. */
export type LinkFunction = (value: Value, time: number) => Value | undefined;

/** A link function with state: each link gets an instance of its own. */
export type LinkClass = new (parameters: Record<string, Value>) => { apply: LinkFunction };

export type Operation =
  | { scale?: number; offset?: number }
  /** The default export is a LinkFunction or a LinkClass. With `each`, a list that it returns is sent item by item. */
  | { module: string; parameters?: Record<string, Value>; each?: boolean }
  | { function: LinkFunction | LinkClass; parameters?: Record<string, Value>; each?: boolean }
  | LinkFunction;

export interface LinkEntry {
  /** MODEL.PORT */
  from: string;
  to: string;
  delay?: Duration;
  /** Applied in order. They take the place of the automatic unit conversion unless `convert` is true. */
  operations?: readonly Operation[];
  /** Whether to convert from the sender's unit to the receiver's, before any operation. */
  convert?: boolean;
  /** Carry only the last value of each time, once the sender has finished that time. */
  settled?: boolean;
  /** In a loop of models that wait for their inputs, its receiver does not wait for it. */
  weak?: boolean;
  /** What a mosaik simulator sees on this link before its first value. */
  initial?: Value;
  /** Give the input one value, made from the latest of each sender. With 'none', each event arrives by itself. */
  combine?: 'sum' | 'mean' | 'min' | 'max' | 'list' | 'record' | 'none';
}

/** A coupled model. Its members run under the names GROUP/MEMBER. */
export interface Group {
  models: Record<string, ModelEntry>;
  links?: readonly LinkEntry[];
  /** Each of the group's own ports, and the MEMBER.PORT or several that it stands for. */
  inputs?: Record<string, string | readonly string[]>;
  outputs?: Record<string, string | readonly string[]>;
}

export interface Scenario {
  extends?: string;
  /** The name of the study, for its report. */
  title?: string;
  /** A time, or the date that is simulated time 0, such as '2025-06-21 00:00'. */
  start?: Duration;
  /** A time, or a date if `start` is one. */
  stop?: Duration;
  /** For dates that state no offset: a region such as 'Europe/Paris', or an offset such as 'UTC+1'. */
  timeZone?: string;
  seed?: number;
  resolution?: Duration;
  /** An instant with more microsteps than this is taken to be endless. */
  maxMicrosteps?: number;
  /** How continuous values pass between FMUs. With a tolerance, simgate chooses the steps. */
  coupling?: 'auto' | 'hold' | { tolerance: number };
  /** Files and packages that keep no state. They are loaded once, and not for each model. */
  sharedModules?: readonly string[];
  models: Record<string, ModelEntry>;
  links?: readonly LinkEntry[];
  /** Links of the extended scenario to leave out. */
  unlink?: readonly { from: string; to: string }[];
  record?: readonly string[];
}

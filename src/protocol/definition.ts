import type { FirstDate } from './calendar.js';
import type { Plugin } from './plugin.js';
import type { Setup } from './setup.js';
import type { SystemDefinition } from './system.js';
import type { Value } from './values.js';

export type { Setup };

/** A program that speaks devs.proto. The host starts it, watches it and ends it. */
export interface Command {
  /** The program and its arguments. No shell reads them. */
  command: readonly string[];
  /** By default, the folder of the scenario file that declares the model. */
  cwd?: string;
  /** Added to the host's environment. */
  env?: Record<string, string>;
  /** Sent to `init` in place of the model's `parameters`. */
  parameters?: Record<string, Value>;
  /**
   * One process serves all models of a thread that give the same command. In place of SIMGATE_SOCKET, it gets a line
   * of JSON for each on standard input, with its `name` and `socket`, and ends when that input does.
   * A line that it prints as `[NAME] TEXT` is logged for that model.
   */
  isShared?: boolean;
}

/** A validator in the Standard Schema form, which Zod, Valibot and ArkType all have. */
export interface OptionsSchema<Options> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Options };
  };
}

/** The default export of a plugin: how a model's entry in a scenario becomes a running model. */
export interface PluginDefinition<Options = unknown> {
  /** Checks the entry's own keys: all but plugin, parameters, isolate, timeout, timeUnit, lookahead and host. */
  options?: OptionsSchema<Options>;
  /** In the `parameters` of the items of a listed option, a number written as 20.0 then comes as a Number object. */
  keepsFloats?: boolean;
  create(options: Options, setup: Setup): Plugin | Command | Promise<Plugin | Command>;
  /** For a model with dated input. Unless `start` is a date, the earliest of a scenario is its time 0. */
  firstDate?(options: Options, setup: Setup): Promise<FirstDate | undefined> | undefined;
  /** Lets its models that continuous links join run as one system. */
  systems?: SystemDefinition<Options>;
}

export function definePlugin<Options = Record<string, unknown>>(
  definition: PluginDefinition<Options>,
): PluginDefinition<Options> {
  return definition;
}

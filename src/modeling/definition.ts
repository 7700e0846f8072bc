import { InputError, suggest } from '../protocol/errors.js';
import type { InitContext, Plugin } from '../protocol/plugin.js';
import { copyValue, type Value } from '../protocol/values.js';
import { kindOf, PortTable, show, type Emitted, type PortDetails, type PortSpecs } from './ports.js';
import type { Random } from './random.js';

/** What a model knows as it starts. */
export interface StartContext<Parameters> {
  readonly name: string;
  readonly parameters: Readonly<Parameters>;
  readonly time: number;
  /** Seeded from the scenario's seed and the model's name. */
  readonly random: Random;
  readonly warn: (message: string) => void;
}

/** The last argument of every part of a model. */
export interface Context<Parameters, Outputs> extends StartContext<Parameters> {
  /** Sends a copy of the value. What is emitted in answer to an input leaves in the next microstep. */
  readonly emit: <Name extends keyof Outputs & string>(port: Name, value: Emitted<Outputs[Name]>) => void;
}

/** A number, or how it follows from the parameters. */
export type Setting<Parameters, T = number> = T | ((parameters: Readonly<Parameters>) => T);

/** Transitions change the state in place. An object that they returned would be lost, so it is refused. */
export type InPlace = void | boolean | number | bigint | string;

/** What all helpers' definitions have. */
export interface Definition<State, Parameters, Inputs, Outputs> {
  /** Their defaults. A scenario may set these and no others. */
  parameters?: Parameters;
  inputs?: Inputs;
  outputs?: Outputs;
  /** Each model gets its own copy. */
  state?: State | ((context: StartContext<Parameters>) => State);
  /** An input at t causes no output before t + lookahead. */
  lookahead?: Setting<Parameters, number | string>;
}

/** A helper's result: a plugin class, one instance a model. */
export interface ModelClass<Inputs, Outputs, Parameters> {
  new (): Plugin;
  /** For the compiler only. */
  readonly types?: { inputs: Inputs; outputs: Outputs; parameters: Parameters };
}

export type ParameterValues = Record<string, Value>;

export type AnyDefinition = Definition<object, ParameterValues, PortSpecs, PortSpecs>;

/** A definition with its ports resolved, once for all its models. */
export interface Blueprint<D> {
  definition: D;
  inputs: PortTable;
  outputs: PortTable;
  /** What in it has no effect, to tell when a model starts. */
  warnings: string[];
}

/** A member of a settled group is told which of its inputs are fed, though none is linked in the scenario. */
export interface MemberContext extends InitContext {
  fedInputs?: readonly string[];
}

const COMMON_PARTS = ['parameters', 'inputs', 'outputs', 'state', 'lookahead'];

/** Files run without a type check, so a misspelt part would otherwise be ignored in silence. */
export function checkParts(owner: string, definition: object, parts: readonly string[]): void {
  const unknown = Object.keys(definition).find((part) => !parts.includes(part));
  if (unknown) throw new InputError(`${owner} has no part "${unknown}"`, { hint: suggest(unknown, parts) });
}

const FUNCTIONS = ['timeAdvance', 'output', 'internal', 'external', 'confluent'];
const TIMED_PARTS = ['output', 'internal', 'confluent'];

/** `isHeld` is true of the inputs whose latest value the helper keeps. */
export function blueprintOf<D extends AnyDefinition>(
  helper: string,
  definition: D,
  parts: string[],
  isHeld: (input: PortDetails) => boolean,
): Blueprint<D> {
  checkParts(`${helper}()`, definition, [...COMMON_PARTS, ...parts]);
  const given = definition as Record<string, unknown>;
  const misfit = FUNCTIONS.find((part) => given[part] && typeof given[part] !== 'function');
  if (misfit) throw new InputError(`${misfit} must be a function, not ${show(given[misfit])}`);
  const inputs = new PortTable('input', definition.inputs);
  const outputs = new PortTable('output', definition.outputs);
  const warnings = [...inputs.idleKeys(isHeld), ...outputs.idleKeys(() => false)];
  const uncalled = !given.timeAdvance && TIMED_PARTS.find((part) => given[part]);
  if (uncalled) warnings.push(`${uncalled} is never called, since the model has no timeAdvance`);
  return { definition, inputs, outputs, warnings };
}

export function resolveParameters(defaults: ParameterValues = {}, given: ParameterValues = {}): ParameterValues {
  for (const [name, value] of Object.entries(given)) {
    const key = ['parameters', name];
    if (!Object.hasOwn(defaults, name)) {
      throw new InputError(`there is no parameter "${name}"`, { key, hint: suggest(name, Object.keys(defaults)) });
    }
    if (defaults[name] !== undefined && kindOf(value) !== kindOf(defaults[name])) {
      throw new InputError(`parameter "${name}" must be of type ${kindOf(defaults[name])}, not ${show(value)}`, {
        key,
      });
    }
  }
  return copyValue({ ...defaults, ...given }) as ParameterValues;
}

export function resolveSetting<T>(setting: Setting<ParameterValues, T>, parameters: ParameterValues): T {
  return typeof setting === 'function' ? (setting as (parameters: ParameterValues) => T)(parameters) : setting;
}

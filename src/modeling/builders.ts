import type { Group, Scenario } from '../scenario/types.js';
import {
  toEntries,
  type CheckedParameters,
  type Exposed,
  type GroupParameters,
  type GroupPorts,
  type Link,
  type Members,
  type Reference,
} from './composition.js';
import type { None } from './ports.js';

export interface ScenarioDefinition<M> extends Omit<Scenario, 'models' | 'links' | 'record'> {
  models: M & NoInfer<CheckedParameters<M>>;
  links?: readonly NoInfer<Link<M>>[];
  record?: readonly NoInfer<Reference<M, 'outputs'> | `${keyof M & string}/${string}`>[];
}

export interface GroupDefinition<M, Inputs, Outputs> {
  models: M & NoInfer<CheckedParameters<M>>;
  links?: readonly NoInfer<Link<M>>[];
  inputs?: Inputs;
  outputs?: Outputs;
}

export interface TypedGroup<Inputs, Outputs, Parameters> extends Group {
  /** For the compiler only. */
  readonly types?: { inputs: Inputs; outputs: Outputs; parameters: Parameters };
}

/** A plain scenario, whose links and parameters the compiler has checked. */
export function scenario<const M extends Members>(definition: ScenarioDefinition<M>): Scenario {
  return { ...definition, models: toEntries(definition.models) } as Scenario;
}

/** A coupled model with ports of its own, to use as one model any number of times. */
export function group<
  const M extends Members,
  const Inputs extends Exposed<M, 'inputs'> = None,
  const Outputs extends Exposed<M, 'outputs'> = None,
>(
  definition: GroupDefinition<M, Inputs, Outputs>,
): TypedGroup<GroupPorts<M, Inputs, 'inputs'>, GroupPorts<M, Outputs, 'outputs'>, GroupParameters<M>> {
  return { ...definition, models: toEntries(definition.models) } as Group;
}

import type { CheckedDescription } from '../protocol/description.js';
import type { FamilyPort } from '../protocol/family.js';
import type { RecordedPort } from '../results/summary.js';
import type { Endpoint, LinkPlan, Plan } from './plan.js';

export interface WiredLink {
  plan: LinkPlan;
  output: number;
  input: number;
  from: FamilyPort;
  /** With `combine`, what this link must bring to the input. */
  to: FamilyPort;
  delayTicks: number;
  conversion: { scale: number; offset: number } | undefined;
}

/** One output that is recorded. Channels are in the order of the results: by model, then port, as declared. */
export interface Channel {
  model: number;
  output: number;
  /** Index into `recorded`. */
  column: number;
}

/** A plan joined with what the models declared, every port now an index. */
export interface Wiring {
  descriptions: readonly CheckedDescription[];
  links: WiredLink[];
  /** For each input that has `combine`, the indices of its links. */
  combined: number[][];
  channels: Channel[];
  recorded: RecordedPort[];
  /** In ticks, by model. */
  lookaheads: number[];
}

export function hasUserFunction({ operations }: LinkPlan): boolean {
  return operations.some((operation) => 'module' in operation || 'function' in operation);
}

/** MODEL.PORT, for messages. */
export function nameOf({ model, port }: Endpoint, models: Plan['models']): string {
  return `${models[model].name}.${port}`;
}

export function titleOf({ from, to }: LinkPlan, models: Plan['models']): string {
  return `${nameOf(from, models)} -> ${nameOf(to, models)}`;
}

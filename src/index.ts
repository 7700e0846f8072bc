export { definePlugin, type Command, type PluginDefinition, type Setup } from './protocol/definition.js';
export { InputError, RunError, suggest } from './protocol/errors.js';
export type { Description, InitContext, Plugin, Port } from './protocol/plugin.js';
export type { Value } from './protocol/values.js';
export type { RunSummary } from './results/summary.js';
export type { Group, Scenario } from './scenario/types.js';
export * from './modeling/index.js';
export type * from '../plugins/fmu/public.js';

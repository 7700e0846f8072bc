import * as z from 'zod';
import type { OpenOptions } from '../../src/fmi/index.js';
import type { Setup } from '../../src/protocol/definition.js';
import { positiveDuration, value } from '../../src/protocol/schemas.js';
import { solverOptions } from '../../src/solvers/index.js';
import { tableOptions } from '../../src/tables/index.js';
import type { DiscretePart } from './public.js';

const expressions = z.record(z.string(), value);

const declaredEvent = z.strictObject({
  when: z.string(),
  emit: expressions.optional(),
  set: expressions.optional(),
  restart: expressions.optional(),
});

const discreteClass = z.custom<new () => DiscretePart>((candidate) => typeof candidate === 'function');

export const fmuOptions = z.strictObject({
  file: z.string(),
  compile: z.boolean().optional(),
  python: z.string().min(1).optional(),
  rollback: z.enum(['snapshot']).optional(),
  debugLogging: z.boolean().optional(),
  interface: z.enum(['cs', 'me']).optional(),
  step: positiveDuration.optional(),
  ...solverOptions,
  input: z
    .preprocess(
      (input) => (typeof input === 'string' ? { file: input } : input),
      z.strictObject({ file: z.string(), ...tableOptions }),
    )
    .optional(),
  events: z.array(declaredEvent).default([]),
  discrete: z.union([z.string(), discreteClass], 'expected the path of a TypeScript module').optional(),
  exploreStep: positiveDuration.optional(),
  discreteInputs: z.array(z.string()).default([]),
  continuous: z.union([z.boolean(), z.array(z.string())], 'expected true, or a list of names').optional(),
  // An SSP component's step annotation gives `implied`, which `coupling: hold` passes over.
  sampleInputs: z.union([z.boolean(), z.literal('implied')], 'expected true or false').optional(),
  eventMode: z.boolean().optional(),
  discreteOutputs: z.enum(['changes', 'sampled']).default('changes'),
  signals: z.array(z.string()).default([]),
});

export type FmuOptions = z.output<typeof fmuOptions>;

export type DeclaredEvent = z.output<typeof declaredEvent>;

export function openOptionsOf({ compile, continuous, rollback, python }: FmuOptions, setup: Setup): OpenOptions {
  return {
    compile,
    continuous: continuous || undefined,
    snapshots: rollback === 'snapshot',
    python: python && /[\\/]/.test(python) ? setup.resolvePath(python, 'python') : python,
  };
}

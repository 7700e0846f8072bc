import * as z from 'zod';
import { nonNegativeDuration, positiveDuration, value } from '../protocol/schemas.js';
import { timeKeys } from './time-settings.js';
import type { LinkClass, LinkFunction, ModelEntry } from './types.js';

/** A key with nothing after it, as when all its items are commented out, is as good as absent. */
const optional = <Schema extends z.ZodType>(schema: Schema) =>
  schema.nullish().transform((given) => given ?? undefined);

/** Code cannot stand in a file, so the JSON Schema gets a branch that nothing matches. */
const NOT_IN_FILES = { not: {} };

const code = <T>() => z.custom<T>((candidate) => typeof candidate === 'function').meta(NOT_IN_FILES);

const parameters = optional(z.record(z.string(), value));

const reference = z.string().regex(/^[^.]+\../s, 'expected MODEL.PORT');

const pluginObject = z.custom<Exclude<ModelEntry['plugin'], string>>(
  (candidate) => typeof candidate === 'function' || (typeof candidate === 'object' && candidate !== null),
);

/** The keys that every model has. The others belong to its plugin. */
export const modelKeys = {
  plugin: z
    .union([z.string().trim().min(1), pluginObject], 'expected the name or path of a plugin')
    .optional()
    .describe('A built-in plugin, an npm package or a path.'),
  parameters: parameters.describe('Values that the model gets at init.'),
  parameterTable: z.string().min(1).nullish().describe('A table with a row of parameters for each model of a range.'),
  isolate: z.boolean().optional().describe('Run the model in a process of its own.'),
  timeout: positiveDuration.optional().describe('Wall-clock time for one call to a model in another process.'),
  timeUnit: z
    .union([z.enum(['ns', 'us', 'ms', 's', 'min', 'h', 'd']).transform((unit) => `1${unit}`), z.number(), z.string()])
    .pipe(positiveDuration)
    .optional()
    .describe("How long one unit of the model's own time is."),
  lookahead: z
    .union(
      [
        z.literal('Infinity').transform(() => Infinity),
        z.custom<number>((time) => time === Infinity).meta({ type: 'number', minimum: 0 }),
        nonNegativeDuration,
      ],
      'expected a time of 0 or more, or Infinity',
    )
    .optional()
    .describe('An input causes no output sooner than this. Replaces what the model declares.'),
  host: z
    .union([z.string().min(1), z.number().transform(String)], 'expected a name')
    .optional()
    .describe('The worker or machine that runs the model.'),
  waitForInputs: z.boolean().optional().describe('Its event at a time comes after its inputs of that time.'),
};

const functionKeys = {
  parameters,
  each: z.boolean().optional().describe('Send the items of a returned list one by one.'),
};

const operation = z.union(
  [
    z.strictObject({ scale: z.number().optional(), offset: z.number().optional() }),
    z.strictObject({
      module: z.string().describe('A file whose default export is a function or a class.'),
      ...functionKeys,
    }),
    z.strictObject({ function: code<LinkFunction | LinkClass>(), ...functionKeys }),
    code<LinkFunction>().transform((apply) => ({ function: apply, parameters: undefined, each: false })),
  ],
  'expected { scale, offset } or { module }',
);

const link = z.strictObject({
  from: reference,
  to: reference,
  delay: nonNegativeDuration.optional(),
  operations: optional(z.array(operation)).describe('Applied in order to each event.'),
  convert: z.boolean().optional().describe('Convert units. True by default, unless there are operations.'),
  settled: z.boolean().optional().describe('Carry only the last value of each time.'),
  weak: z.boolean().optional().describe('In a loop of models that wait, its receiver does not wait for it.'),
  initial: value.optional().describe('What a mosaik simulator sees on this link before its first value.'),
  combine: z
    .enum(['sum', 'mean', 'min', 'max', 'list', 'record', 'none'])
    .optional()
    .describe('Give the input one value, made from the latest of each sender.'),
});

const coupling = z.union(
  [z.enum(['auto', 'hold']), z.strictObject({ tolerance: z.number().positive().lt(1) })],
  'expected auto, hold or { tolerance: 1e-4 }',
);

const groupPorts = optional(
  z.record(z.string(), z.union([reference, z.array(reference)], 'expected MEMBER.PORT, or a list of them')),
);

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  extends: z.string().optional().describe('A scenario that this one adds to.'),
  title: optional(z.union([z.string(), z.number().transform(String)], 'expected text')).describe(
    'The name of the study, for its report.',
  ),
  ...timeKeys,
  seed: z.int().optional(),
  resolution: positiveDuration.optional().describe('The length of a tick; 1ns by default.'),
  maxMicrosteps: z.int().min(1).max(1e9).optional().describe('An instant with more microsteps is taken to be endless.'),
  coupling: coupling.optional().describe('How continuous values pass between FMUs; auto by default.'),
  sharedModules: optional(z.array(z.string().min(1))).describe(
    'Files and packages with no state, loaded once for all models.',
  ),
  models: optional(z.record(z.string(), z.looseObject(modelKeys).nullable())),
  links: optional(z.array(link)),
  unlink: optional(z.array(z.strictObject({ from: reference, to: reference }))).describe(
    'Inherited links to leave out.',
  ),
  record: optional(z.array(reference)).describe('Output ports or FMU variables. By default, every output.'),
  inputs: groupPorts.describe('Its input ports when it is used as a group.'),
  outputs: groupPorts.describe('Its output ports when it is used as a group.'),
});

/** The own keys of a model with `plugin: group`. */
export const groupOptions = scenarioSchema
  .pick({ models: true, links: true, inputs: true, outputs: true })
  .extend({ file: z.string().optional().describe('A scenario with inputs and outputs.') });

export type CheckedScenario = z.output<typeof scenarioSchema>;
export type CheckedModel = NonNullable<NonNullable<CheckedScenario['models']>[string]>;
export type CheckedLink = z.output<typeof link>;
export type CheckedOperation = z.output<typeof operation>;

import * as z from 'zod';
import type { PluginDefinition } from '../protocol/definition.js';
import { builtInPlugins, loadBuiltIn } from './plugins.js';
import { groupOptions, modelKeys, scenarioSchema } from './schema.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The plugins preprocess a key only to let a piece of text stand for its long form. */
function allowShorthand({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: JsonSchema }): void {
  const { def } = zodSchema._zod;
  if (def.type === 'pipe' && def.in._zod.def.type === 'transform')
    Object.assign(jsonSchema, { type: ['string', jsonSchema.type] });
}

function convert(schema: z.ZodType): JsonSchema {
  const converted = z.toJSONSchema(schema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override: allowShorthand,
  });
  delete converted.$schema;
  return converted;
}

/** The JSON Schema of a scenario, from the validators of the host and of each built-in plugin. */
export async function scenarioJsonSchema(): Promise<JsonSchema> {
  const plugins = new Map<string, z.ZodType>([['group', groupOptions]]);
  for (const name of builtInPlugins)
    plugins.set(name, (loadBuiltIn(name).default as PluginDefinition).options as z.ZodType);

  const commonKeys = Object.fromEntries(Object.keys(modelKeys).map((key) => [key, true]));
  const models = {
    type: ['object', 'null'],
    additionalProperties: { $ref: '#/definitions/model' },
  } as unknown as JsonSchema;
  const shared: Record<string, JsonSchema> = {};
  const rules = [...plugins].map(([name, options]): JsonSchema => {
    // A recursive schema refers to definitions, which are looked for at the root.
    const text = JSON.stringify(convert(options)).replace(/__schema(\d+)/g, `${name}$1`);
    const { properties, definitions, ...rest } = JSON.parse(text) as JsonSchema;
    Object.assign(shared, definitions);
    return {
      if: { type: 'object', properties: { plugin: { const: name } }, required: ['plugin'] },
      // A required key may come from an extended scenario.
      then: {
        ...rest,
        required: [],
        properties: { ...commonKeys, ...properties, ...(name === 'group' && { models }) },
      },
    };
  });
  const common = convert(z.looseObject(modelKeys)).properties!;
  const plugin: JsonSchema = {
    description: modelKeys.plugin.description,
    anyOf: [{ enum: [...plugins.keys()] }, { type: 'string' }],
  };
  const scenario = convert(scenarioSchema);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'simgate scenario',
    ...scenario,
    properties: { ...scenario.properties, models },
    definitions: { ...shared, model: { type: ['object', 'null'], properties: { ...common, plugin }, allOf: rules } },
  };
}

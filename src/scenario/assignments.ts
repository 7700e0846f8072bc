// Parameters that are given from outside a model's entry: by --set, or by the group around it.
import { suggest } from '../protocol/errors.js';
import { copyValue, type Value } from '../protocol/values.js';
import { mergeInto, references, type Draft, type DraftModel, type Reference } from './draft.js';
import { errorAt, type Origin } from './origin.js';
import { modelKeys } from './schema.js';

/** Its text is MODEL.PARAMETER. */
export interface Assignment extends Reference {
  value: Value;
}

/** As a reference, but the dots of a range do not split it. */
const MODEL_AND_REST = /^((?:\{\d+\.\.\d+\}|[^.])*)\.?(.*)$/s;

/** These play what their keys say and have no parameters, so an assignment sets a key. */
export const hasNoParameters = (plugin: unknown): boolean => plugin === 'csv' || plugin === 'schedule';

export function assign(draft: Draft, assignments: readonly Assignment[]): Map<string, DraftModel> {
  if (assignments.length === 0) return draft.models;
  const models = new Map(draft.models);
  for (const { text, value, origin } of assignments) {
    const [, pattern, rest] = MODEL_AND_REST.exec(text)!;
    if (rest === '') throw errorAt(origin, `"${text}" names no parameter`, 'Write MODEL.PARAMETER.');
    // A range in the parameter's name is the plugin's own, as in OMNeT++.
    for (const { text: written } of references(pattern, origin)) {
      // GROUP/MEMBER.PARAMETER is the group's parameter MEMBER.PARAMETER.
      const name = models.has(written) ? written : written.split('/')[0];
      const parameter = name === written ? rest : `${written.slice(name.length + 1)}.${rest}`;
      const model = models.get(name);
      if (!model) throw errorAt(origin, `there is no model "${written}"`, suggest(written, models.keys()));
      models.set(
        name,
        (hasNoParameters(model.entry.plugin) ? withKey : withParameter)(model, parameter, value, origin),
      );
    }
  }
  return models;
}

function withParameter(model: DraftModel, name: string, value: Value, origin: Origin): DraftModel {
  const merged = mergeInto(model, { parameters: { [name]: value } }, origin);
  // The layer answers for this parameter alone.
  merged.layers.at(-1)!.keys = [`parameters.${name}`];
  return merged;
}

function withKey(model: DraftModel, key: string, value: Value, origin: Origin): DraftModel {
  if (Object.hasOwn(modelKeys, key))
    throw errorAt(origin, `"${key}" is not a parameter`, "Give it in the model's entry in the scenario.");
  return mergeInto(model, { [key]: copyValue(value) }, origin);
}

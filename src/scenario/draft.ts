import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expandRanges } from '../protocol/ranges.js';
import { countLinks, toLinkEntry, unlinked, without, type LinkEntry } from './link-entries.js';
import { at, below, errorAt, type Layer, type Origin } from './origin.js';
import { scenarioSchema, type CheckedModel, type CheckedScenario } from './schema.js';
import { timeSettings, type TimeSettings } from './time-settings.js';
import { validate } from './validate.js';
import { displayPath, YamlSource } from './yaml.js';

const SETTINGS = ['seed', 'resolution', 'maxMicrosteps'] as const;

export const MOST_MODELS = 1_000_000;
/** Of groups within groups and of files that extend one another, together. */
export const MOST_NESTING = 1000;

export interface DraftModel {
  entry: CheckedModel;
  layers: Layer[];
}

export interface Reference {
  text: string;
  origin: Origin;
}

/** A scenario or group, checked and merged with what it extends, with ranges written out. */
export interface Draft {
  origin: Origin;
  title?: string;
  settings: TimeSettings & Partial<Record<(typeof SETTINGS)[number], { value: number; origin: Origin }>>;
  coupling?: CheckedScenario['coupling'];
  sharedModules?: Reference[];
  models: Map<string, DraftModel>;
  links: LinkEntry[];
  record: Reference[] | undefined;
  inputs: Map<string, Reference[]>;
  outputs: Map<string, Reference[]>;
}

/** `readers` are the files that led to this one. */
export function readDraft(file: string, readers: readonly string[] = []): Draft {
  return toDraft(YamlSource.read(file).toData(), { file, directory: dirname(file), path: [] }, [...readers, file]);
}

/** Reads a file that a scenario names at `origin`. */
export function readNamedDraft(path: string, origin: Origin, readers: readonly string[]): Draft {
  const file = resolve(origin.directory, path);
  if (!existsSync(file))
    throw errorAt(origin, `there is no file ${displayPath(file)}`, 'A path starts from the scenario file.');
  if (readers.includes(file)) throw errorAt(origin, `${displayPath(file)} includes itself`);
  if (readers.length > MOST_NESTING) throw errorAt(origin, `files include one another more than ${MOST_NESTING} deep`);
  return readDraft(file, readers);
}

export function toDraft(data: unknown, origin: Origin, readers: readonly string[] = []): Draft {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw errorAt(origin, 'this is not a scenario', 'A scenario is a mapping with the keys stop, models and links.');
  }
  const scenario = at(origin, () => validate(scenarioSchema, data));
  const draft: Draft =
    scenario.extends === undefined
      ? { origin, settings: {}, models: new Map(), links: [], record: undefined, inputs: new Map(), outputs: new Map() }
      : { ...readNamedDraft(scenario.extends, below(origin, 'extends'), readers), origin };

  for (const key of SETTINGS) {
    if (scenario[key] !== undefined) draft.settings[key] = { value: scenario[key], origin: below(origin, key) };
  }
  Object.assign(draft.settings, timeSettings(scenario, origin));
  // A variant is a study of its own.
  draft.title = scenario.title;
  draft.coupling = scenario.coupling ?? draft.coupling;
  const shared = (scenario.sharedModules ?? []).map((text, i) => ({ text, origin: below(origin, 'sharedModules', i) }));
  draft.sharedModules = [...(draft.sharedModules ?? []), ...shared];
  const links = (scenario.links ?? []).map((link, i) => toLinkEntry(link, below(origin, 'links', i)));
  countLinks(links);
  addModels(draft, scenario);
  scenario.unlink?.forEach((ends, i) => (draft.links = unlinked(draft.links, ends, below(origin, 'unlink', i))));
  draft.links = draft.links.concat(links);
  if (scenario.record) {
    const added = scenario.record.flatMap((text, i) => references(text, below(origin, 'record', i)));
    draft.record = [...(draft.record ?? []), ...added];
  }
  for (const side of ['inputs', 'outputs'] as const) {
    for (const [port, members] of Object.entries(scenario[side] ?? {})) {
      draft[side].set(
        port,
        [members].flat().flatMap((text) => references(text, below(origin, side, port))),
      );
    }
  }
  return draft;
}

export function references(text: string, origin: Origin): Reference[] {
  return at(origin, () => expandRanges(text)).map((text) => ({ text, origin }));
}

/** A reference splits at its first dot. */
export function splitReference(text: string): [model: string, rest: string] {
  const dot = text.indexOf('.');
  return dot < 0 ? [text, ''] : [text.slice(0, dot), text.slice(dot + 1)];
}

export function mergeInto(model: DraftModel | undefined, entry: Partial<CheckedModel>, origin: Origin): DraftModel {
  const given = Object.entries(entry).filter(([, value]) => value !== undefined);
  const parameterKeys = Object.keys(entry.parameters ?? {}).map((name) => `parameters.${name}`);
  // Another plugin would not understand the inherited keys.
  const base = entry.plugin === undefined || entry.plugin === model?.entry.plugin ? model : undefined;
  const parameters = { ...base?.entry.parameters, ...entry.parameters };
  const merged = Object.assign({}, base?.entry, Object.fromEntries(given), { parameters });
  // A key with nothing after it withdraws the inherited one.
  for (const [key, value] of given) if (value === null) delete merged[key as keyof typeof merged];
  const { file, label, directory, path } = origin;
  const keys = given.map(([key]) => key).concat(parameterKeys);
  return { entry: merged, layers: (base?.layers ?? []).concat({ file, label, directory, path, keys }) };
}

function addModels(draft: Draft, { models = {} }: CheckedScenario): void {
  const removed = new Set<string>();
  for (const [pattern, entry] of Object.entries(models)) {
    const origin = below(draft.origin, 'models', pattern);
    for (const name of at(origin, () => expandRanges(pattern))) {
      if (name === '' || name.includes('.')) {
        throw errorAt(
          origin,
          `"${name}" cannot name a model`,
          'A name has no dot, since a reference splits at its first dot.',
        );
      }
      if (entry === null && draft.models.has(name)) {
        draft.models.delete(name);
        removed.add(name);
      } else if (entry === null || (entry.plugin === undefined && !draft.models.has(name))) {
        const meant = Object.keys(entry ?? {}).find((key) => /^pl?u?g|^plu/i.test(key));
        const hint = meant
          ? `Did you mean "plugin" for "${meant}"?`
          : 'Add one, such as `plugin: fmu` or `plugin: ts`.';
        throw errorAt(meant ? below(origin, meant) : origin, `model "${name}" has no plugin`, hint);
      } else {
        draft.models.set(name, mergeInto(draft.models.get(name), entry, origin));
      }
      if (draft.models.size > MOST_MODELS) throw errorAt(origin, `there are more than ${MOST_MODELS} models`);
    }
  }
  if (removed.size === 0) return;
  const isRemoved = (reference: string): boolean => removed.has(splitReference(reference)[0]);
  draft.links = without(draft.links, (from, to) => isRemoved(from) || isRemoved(to));
  draft.record = draft.record?.filter(({ text }) => !isRemoved(text));
}

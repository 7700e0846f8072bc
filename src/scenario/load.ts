import { existsSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../protocol/errors.js';
import { value } from '../protocol/schemas.js';
import type { Coupling } from '../protocol/system.js';
import type { Value } from '../protocol/values.js';
import type { Assignment } from './assignments.js';
import { checkCombines } from './combine.js';
import { instantCycles } from './cycles.js';
import { mergeInto, readDraft, references, splitReference, toDraft, type Draft, type Reference } from './draft.js';
import { Flattener, type PeekModule } from './flatten.js';
import { at, errorAt, type Origin } from './origin.js';
import type { Plan, RecordPlan } from './plan.js';
import { loadBuiltIn } from './plugins.js';
import { chooseTimebase } from './timebase.js';
import type { Duration, Scenario } from './types.js';
import { validate } from './validate.js';
import { displayPath } from './yaml.js';

/** What changes a scenario for one run. Each has the meaning of the flag with its name. */
export interface Overrides {
  /** What the paths of a scenario object start from. By default, the current folder. */
  directory?: string;
  /** A time or a date. */
  start?: Duration;
  stop?: Duration;
  timeZone?: string;
  seed?: number;
  resolution?: Duration;
  coupling?: Scenario['coupling'];
  /** By MODEL.PARAMETER, or by variable name for an FMU alone. */
  set?: Record<string, Value>;
  record?: readonly string[];
  /** Run every model in a process of its own. */
  isolate?: boolean;
  /** Keys of `plugin: fmu`, for an FMU alone or for each FMU of an SSP system. */
  fmu?: Record<string, unknown>;
}

export interface LoadTools {
  peekModule: PeekModule;
  temporaryFolder(): string;
  warn(message: string): void;
}

const DEFAULT_MAX_MICROSTEPS = 100_000;

const flag = (name: string): Origin => ({ label: `--${name}`, directory: process.cwd(), path: [] });

export async function loadPlan(
  source: string | Scenario,
  overrides: Overrides,
  tools: LoadTools,
  inputs: readonly string[] = [],
): Promise<Plan> {
  const file = typeof source === 'string' ? resolve(overrides.directory ?? '', source) : undefined;
  const extension = extname(file ?? '').toLowerCase();
  const isSingleFmu = extension === '.fmu';
  const isSystem = ['.ssp', '.ssd', '.xml'].includes(extension);
  if (file !== undefined && !existsSync(file)) throw new InputError(`there is no file ${displayPath(file)}`);

  let draft: Draft;
  if (file === undefined) draft = toDraft(source, { directory: resolve(overrides.directory ?? ''), path: [] });
  else if (isSingleFmu) draft = importedDraft(await scenarioOfFmu(file, overrides), file);
  else if (isSystem) draft = importedDraft(await (await import('./ssp/index.js')).importSsp(file, tools), file);
  else draft = readDraft(file);
  if (draft.models.size === 0) throw errorAt(draft.origin, 'the scenario has no models', 'List them under `models:`.');

  overrideSettings(draft, overrides);
  overrideModels(draft, overrides, isSingleFmu || isSystem);
  const timebase = chooseTimebase(draft);
  const prefix = isSingleFmu ? `${[...draft.models.keys()][0]}.` : '';
  const coupling = couplingOf(draft, overrides);
  const flattener = new Flattener(tools.peekModule, coupling, tools.warn);
  await flattener.add(draft, assignmentsOf(overrides, prefix));
  const { models } = flattener;
  const links = flattener.makeLinks();
  checkCombines({ models, links });
  for (const [path, group] of flattener.groupFiles) warnOfUnusedSettings(path, group, draft, coupling, tools);
  for (const model of instantCycles({ models, links }, []).flat()) models[model].isInCycle = true;
  const recorded = overrides.record?.flatMap((name) => references(prefix + name, flag('record'))) ?? draft.record;
  const steered = inputs.flatMap((name) => references(prefix + name, { ...flag('inputs'), label: 'inputs' }));
  return {
    ...timebase,
    title: draft.title ?? (file && titleOf(file)),
    source: file && basename(file),
    seed: draft.settings.seed?.value ?? 0,
    maxMicrosteps: draft.settings.maxMicrosteps?.value ?? DEFAULT_MAX_MICROSTEPS,
    coupling,
    sharedModules: [draft, ...flattener.groupFiles.values()].flatMap(({ sharedModules = [] }) => sharedModules),
    models,
    links,
    record: recorded && recordPlans(recorded, flattener, 'outputs'),
    inputs: recordPlans(steered, flattener, 'inputs'),
    defaultFormat: isSingleFmu || isSystem ? 'table' : 'events',
    isSingleFmu,
  };
}

/** A file with a name that says nothing is known by its folder. */
function titleOf(file: string): string {
  const name = basename(file, extname(file));
  return (/^(scenario|(osp)?systemstructure)$/i.test(name) && basename(dirname(file))) || name;
}

function importedDraft(scenario: Scenario, file: string): Draft {
  return toDraft(scenario, { label: displayPath(file), directory: dirname(file), path: [] });
}

async function scenarioOfFmu(file: string, overrides: Overrides): Promise<Scenario> {
  const { defaultExperiment } = loadBuiltIn('fmu') as {
    defaultExperiment(file: string): Promise<{ start?: number; stop?: number; record?: string[] }>;
  };
  const { start = 0, stop, record } = await defaultExperiment(file);
  const name = basename(file, extname(file)).replaceAll('.', '_');
  const actualStart = toDraft({ start: overrides.start ?? start }, flag('start')).settings.start!.value;
  return {
    start,
    stop: stop ?? actualStart + 1,
    record: record?.map((variable) => `${name}.${variable}`),
    models: { [name]: { plugin: 'fmu', file, discreteOutputs: 'sampled' } },
  };
}

function overrideSettings(draft: Draft, overrides: Overrides): void {
  for (const key of ['start', 'stop', 'timeZone', 'seed', 'resolution'] as const) {
    if (overrides[key] !== undefined)
      Object.assign(draft.settings, toDraft({ [key]: overrides[key] }, flag(key.replace('Z', '-z'))).settings);
  }
}

function couplingOf(draft: Draft, overrides: Overrides): Coupling {
  const given = toDraft({ coupling: overrides.coupling }, flag('coupling')).coupling ?? draft.coupling ?? 'auto';
  return typeof given === 'string' ? { method: given } : { method: 'auto', ...given };
}

/** A group's file may be a scenario in its own right. What it then sets is told, unless the run has the same. */
function warnOfUnusedSettings(path: string, group: Draft, run: Draft, coupling: Coupling, { warn }: LoadTools): void {
  const defaults: Record<string, unknown> = { start: 0, seed: 0, maxMicrosteps: DEFAULT_MAX_MICROSTEPS };
  const unused = (Object.keys(group.settings) as (keyof Draft['settings'])[])
    .filter((key) => group.settings[key]?.value !== (run.settings[key]?.value ?? defaults[key]))
    .map((key): string => (key === 'date' ? 'start' : key));
  if (group.coupling && !isDeepStrictEqual(couplingOf(group, {}), coupling)) unused.push('coupling');
  if (unused.length === 0) return;
  const keys = [...new Set(unused)].join(', ');
  warn(`${displayPath(path)} is used as a group, and its ${keys} cannot apply; set that in the scenario that is run`);
}

/** eventMode: false comes from --no-event-mode. */
function fmuFlag(key: string, given: unknown): Origin {
  return flag((given === false ? 'no-' : '') + key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
}

function overrideModels({ models }: Draft, { isolate, fmu = {} }: Overrides, takesFmuKeys: boolean): void {
  const fmuKeys = Object.entries(fmu).filter(([, given]) => given !== undefined);
  if (fmuKeys.length > 0 && !takesFmuKeys) {
    const [[key, given]] = fmuKeys;
    throw errorAt(
      fmuFlag(key, given),
      'this is for an FMU alone or an SSP system',
      `In a scenario, give the model the key "${key}".`,
    );
  }
  for (const name of models.keys()) {
    if (isolate) models.set(name, mergeInto(models.get(name), { isolate }, flag('isolate')));
    if (models.get(name)!.entry.plugin !== 'fmu') continue;
    for (const [key, given] of fmuKeys)
      models.set(name, mergeInto(models.get(name), { [key]: given }, fmuFlag(key, given)));
  }
}

function assignmentsOf({ set = {}, directory = '' }: Overrides, prefix: string): Assignment[] {
  const origin = { ...flag('set'), directory: resolve(directory) };
  return Object.entries(set).map(([name, given]) => ({
    text: prefix + name,
    value: at(origin, () => validate(value, given)),
    origin,
  }));
}

function recordPlans(recorded: readonly Reference[], flattener: Flattener, side: 'inputs' | 'outputs'): RecordPlan[] {
  const distinct = new Map(recorded.map((reference) => [reference.text, reference]));
  return [...distinct.values()].map((reference) => {
    const [model, port] = splitReference(reference.text);
    if (port === '') throw errorAt(reference.origin, `"${model}" names no port`, 'Write MODEL.PORT.');
    return { model, port, sources: flattener.resolve(reference, side) };
  });
}

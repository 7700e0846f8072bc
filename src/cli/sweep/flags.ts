// From the flags of `sweep` to a study, and from a study to the options of each run.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { simgateVersion } from '../../platform/package-path.js';
import { InputError } from '../../protocol/errors.js';
import type { ResultFormat } from '../../results/summary.js';
import type { Scenario } from '../../scenario/types.js';
import { YamlSource } from '../../scenario/yaml.js';
import { design, parseAxis, parseSeeds, type PlannedRun } from '../../sweep/design.js';
import { SweepFolder } from '../../sweep/folder.js';
import { hashInputFiles } from '../../sweep/input-files.js';
import type { Job } from '../../sweep/job.js';
import { STUDY_FORMAT_VERSION, type Study } from '../../sweep/study.js';
import { numberOf, overridesOf, parseAssignment } from '../overrides.js';
import type { ScenarioFlags } from '../scenario-flags.js';

/** Those that decide the results. */
export interface StudyFlags extends Omit<ScenarioFlags, 'quiet' | 'isolate'> {
  vary?: string[];
  cases?: string;
  seeds?: string;
  format?: ResultFormat;
  inline?: boolean;
  out?: string;
}

/** Those that may differ each time that a sweep goes on. */
export interface PlacementFlags {
  isolate?: boolean;
  workers?: string;
}

export interface SweepFlags extends StudyFlags, PlacementFlags {
  jobs?: string;
  shard?: string;
  runTimeout?: string;
  prepare?: boolean;
  overwrite?: boolean;
  ignoreChanges?: boolean;
  report?: boolean;
  quiet?: boolean;
  json?: boolean;
}

/** `file` is a scenario, or the folder of a sweep. */
export async function studyOf(
  file: string,
  given: StudyFlags,
  warn: (message: string) => void,
): Promise<{ study: Study; folder: SweepFolder }> {
  if (!existsSync(file)) throw new InputError(`there is no file ${file}`);
  // Commander sets these unless their --no- form is given.
  for (const key of ['eventMode', 'sampleInputs'] as const) if (given[key]) delete given[key];
  if (statSync(file).isDirectory()) return storedStudy(new SweepFolder(file), given);

  const { vary = [], cases, seeds, inline, out, ...flags } = given;
  if (out === undefined) throw new InputError('a sweep needs --out', { hint: 'Name a folder for its results.' });
  if (vary.length === 0 && cases === undefined && seeds === undefined)
    throw new InputError('there is nothing to sweep', { hint: 'Give --vary, --cases or --seeds.' });
  const table =
    cases === undefined ? cases : await (await import('../../scenario/value-table.js')).readValueTable(cases, warn);
  const seedList = seeds === undefined ? seeds : parseSeeds(seeds, numberOf(flags.seed, 'seed'));
  const { varied, runs } = design(table, vary.map(parseAxis), seedList);
  for (const [name] of (flags.set ?? []).map(parseAssignment)) {
    if (varied.includes(name) && runs.every(({ values }) => values[varied.indexOf(name)] !== ''))
      throw new InputError(`"${name}" is both set and varied`, { hint: 'Keep one of the two.' });
  }
  const scenario = inline ? { text: readFileSync(file, 'utf8') } : { file };
  const study = withFiles({ directory: process.cwd(), scenario, flags, varied, runs });
  return { study, folder: new SweepFolder(out) };
}

function storedStudy(folder: SweepFolder, given: StudyFlags): { study: Study; folder: SweepFolder } {
  const stored = folder.readStudy();
  if (!stored) throw new InputError(`${folder.name} is a folder, and holds no sweep`, { hint: 'Name a scenario.' });
  if (Object.keys(given).length > 0) {
    throw new InputError(`the sweep in ${folder.name} has its own values, settings and folder`, {
      hint: 'To change them, name the scenario in place of the folder.',
    });
  }
  if (!existsSync(stored.directory)) {
    throw new InputError(`the sweep was begun in ${stored.directory}, which is not here`, {
      hint: 'Give the whole command again.',
    });
  }
  return { study: withFiles(stored), folder };
}

function withFiles(study: Omit<Study, 'formatVersion' | 'simgate' | 'files'>): Study {
  const { directory, scenario, flags, varied, runs } = study;
  const { set = [], input = '' } = flags as StudyFlags;
  const [source, base] =
    'file' in scenario ? [scenario.file, dirname(resolve(directory, scenario.file))] : [scenario.text, directory];
  const texts = new Set([source, input, ...set, ...runs.flatMap(({ values }) => values)]);
  const files = hashInputFiles([...texts], directory, base);
  const versions = { formatVersion: STUDY_FORMAT_VERSION, simgate: simgateVersion() };
  return { ...versions, directory, scenario, flags, files, varied, runs };
}

/** What `simgate run` would do, given the run's values with --set and its seed with --seed. */
export function jobOf({ scenario, flags, varied }: Study, run: PlannedRun, placement: PlacementFlags): Job {
  const { set = [], seed, format } = flags as StudyFlags;
  const own = varied.flatMap((name, i) => (run.values[i] === '' ? [] : `${name}=${run.values[i]}`));
  const overrides = overridesOf({ ...flags, ...placement, set: [...set, ...own], seed: run.seed?.toString() ?? seed });
  return {
    scenario: 'file' in scenario ? scenario.file : (new YamlSource(scenario.text, 'scenario').toData() as Scenario),
    options: { ...overrides, format, workers: numberOf(placement.workers, 'workers') },
  };
}

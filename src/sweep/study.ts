import { isDeepStrictEqual } from 'node:util';
import type { Design, PlannedRun } from './design.js';

export const STUDY_FORMAT_VERSION = 1;

/** The content of sweep.json: all that it takes to do any run of the sweep. */
export interface Study extends Design {
  formatVersion: number;
  simgate: string;
  /** The folder in which the command was given, which paths start from. */
  directory: string;
  scenario: { file: string } | { text: string };
  /** The flags of `run` that all runs share. */
  flags: Record<string, unknown>;
  /** A hash of each input file, by its path from the scenario. */
  files: Record<string, string>;
}

const scenarioOf = ({ scenario, files }: Study): string => ('text' in scenario ? scenario.text : Object.keys(files)[0]);

/** What a run's results stand for. Shards take no lock, so another sweep's may have written to its folder. */
export function identityOf(study: Study, { seed, values }: PlannedRun): string {
  const flags = Object.entries(study.flags).filter(([, given]) => given !== undefined);
  return JSON.stringify([scenarioOf(study), flags.sort(), study.varied, values, seed]);
}

/** Why the runs of one study are not those of the other, if they are not. */
export function differenceOf(earlier: Study, study: Study): string | undefined {
  const differs = (part: (study: Study) => unknown): boolean =>
    !isDeepStrictEqual(...([earlier, study].map((one) => JSON.parse(JSON.stringify([part(one)]))) as [object, object]));
  if (differs(scenarioOf)) return 'of another scenario';
  if (differs(({ varied, runs }) => [varied, runs])) return 'with other values or seeds';
  const flag = Object.keys({ ...earlier.flags, ...study.flags }).find((name) => differs(({ flags }) => flags[name]));
  return flag && `with another --${flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** What has changed under a study since it began. A file that has appeared since is most likely a model's output. */
export function changeSince(earlier: Study, study: Study): string | undefined {
  if (earlier.simgate !== study.simgate) return `simgate, which was ${earlier.simgate},`;
  return Object.keys(earlier.files).find((name) => earlier.files[name] !== study.files[name]);
}

import { isDeepStrictEqual } from 'node:util';
import { InputError, RunError } from '../protocol/errors.js';
import type { SweepFolder } from './folder.js';
import type { Job } from './job.js';
import { readOutcomes } from './runs-table.js';
import { changeSince, differenceOf, type Study } from './study.js';
import { Worker } from './worker.js';

export interface ClaimOptions {
  /** Start afresh, whatever the folder holds. */
  overwrite?: boolean;
  /** Go on although an input file has changed. */
  ignoreChanges?: boolean;
}

/** Makes the folder this study's. Finished runs stay if they are its own, and otherwise go only by `overwrite`. */
export async function claim(folder: SweepFolder, study: Study, first: Job, options: ClaimOptions): Promise<void> {
  const earlier = folder.readStudy();
  if (!earlier) return folder.writeStudy(study);
  const difference = differenceOf(earlier, study);
  const change = options.ignoreChanges ? undefined : changeSince(earlier, study);
  if (!options.overwrite && !difference && !change) {
    const kept = options.ignoreChanges ? study : { ...study, files: earlier.files };
    if (!isDeepStrictEqual(JSON.parse(JSON.stringify(kept)), earlier)) folder.writeStudy(kept);
    return;
  }
  if ([...readOutcomes(folder, earlier).values()].some(({ status }) => status === 'done')) {
    if (!options.overwrite) throw refusal(folder, difference, change);
    await check(first, study.directory);
  }
  folder.clear(earlier);
  folder.writeStudy(study);
}

function refusal({ name }: SweepFolder, difference: string | undefined, change: string | undefined): InputError {
  const hint = 'Name another folder, or replace its runs with --overwrite.';
  if (difference) return new InputError(`${name} holds a sweep ${difference}`, { hint });
  return new InputError(`${change} has changed since the sweep in ${name} began`, {
    hint: `${hint} If the change touches no result, go on with --ignore-changes.`,
  });
}

/** So that a slip in the command costs no earlier results. */
async function check({ scenario, options }: Job, directory: string): Promise<void> {
  const worker = new Worker(directory);
  const { error, hint, isBadInput } = await worker.perform(
    { scenario, options: { ...options, format: undefined } },
    () => {},
  );
  await worker.close();
  if (error !== undefined) throw new (isBadInput ? InputError : RunError)(error, { hint });
}

import { renameSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { WriteError } from './byte-writer.js';
import type { RunSummary } from './summary.js';

/** What run.json may grow by between the start and the end, for an error and for each model's counts. */
const SPARE_BYTES = 4096;
const SPARE_BYTES_A_MODEL = 64;
const LONGEST_BRIEF_ERROR = 500;

const textOf = (summary: RunSummary): string => `${JSON.stringify(summary, null, 2)}\n`;

/** Writes run.json. While the run lasts, the file ends in spaces: they keep room to tell its end on a full disk. */
export function writeSummaryFile(file: string, summary: RunSummary): void {
  const text = textOf(summary);
  if (summary.status === 'running') {
    const spare = ' '.repeat(SPARE_BYTES + SPARE_BYTES_A_MODEL * summary.models.length);
    const failure = replace(file, text + spare) && replace(file, text);
    if (failure) throw failure;
    return;
  }
  const failure = replace(file, text);
  if (!failure || overwrite(file, text)) return;
  const brief = textOf({
    ...summary,
    status: 'failed',
    error: (summary.error ?? failure.message).slice(0, LONGEST_BRIEF_ERROR),
    warnings: summary.warnings.length === 0 ? [] : [{ message: 'there was no room for the warnings' }],
  });
  if (replace(file, brief)) overwrite(file, brief);
  throw failure;
}

/** All or nothing. Returns what went wrong. */
function replace(file: string, text: string): WriteError | undefined {
  const draft = `${file}.new`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, file);
    return undefined;
  } catch (error) {
    rmSync(draft, { force: true });
    return new WriteError(error as NodeJS.ErrnoException);
  }
}

/** Within the room that the file has. Returns whether it worked. */
function overwrite(file: string, text: string): boolean {
  try {
    const bytes = Buffer.from(text);
    const { size } = statSync(file);
    if (bytes.length > size) return false;
    writeFileSync(file, Buffer.concat([bytes, Buffer.alloc(size - bytes.length, ' ')]), { flag: 'r+' });
    truncateSync(file, bytes.length);
    return true;
  } catch {
    return false;
  }
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The live processes that were started, at any remove, with TMPDIR set to this folder or one inside it. */
export function processesUsing(folder) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'utf8').includes(`TMPDIR=${folder}`);
    } catch {
      return false;
    }
  });
}

export function readResults(folder) {
  const summary = JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8'));
  const csv = readFileSync(join(folder, `${summary.format}.csv`), 'utf8');
  return { summary, csv, rows: csv.split('\n').slice(1, -1) };
}

/** For expect.poll and vi.waitFor: generous, since nothing here is a test of speed. */
export const patiently = { timeout: 90_000, interval: 25 };

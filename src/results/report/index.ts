import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../protocol/errors.js';
import type { ReportData } from './data.js';
import { renderHtml } from './html.js';
import { PointBlock } from './point-block.js';
import { readResults, type Results } from './read-results.js';
import { readSummary, type ReportedRun } from './read-summary.js';

export interface Content {
  data: ReportData;
  points: Uint8Array;
}

/** Writes report.html into a folder of results, and returns its path. */
export async function writeReport(folder: string): Promise<string> {
  const run = readSummary(folder);
  return writeContent(folder, contentOf(run, await readResults(folder, run)));
}

export function contentOf(run: ReportedRun, { channels, lastTime, notes }: Results): Content {
  const block = new PointBlock();
  const plotsByChannel = channels.map((channel) => (channel.isOnlyTable() ? [] : channel.plots(block.pack)));
  const picturesByChannel = channels.map((channel) => channel.pictures());
  const makersByChannel = channels.map((channel) => channel.tableMakers());
  const tableMakers = makersByChannel.flat();
  const isSilent = (i: number): boolean =>
    [plotsByChannel, picturesByChannel, makersByChannel].every((shown) => shown[i].length === 0);
  const data: ReportData = {
    run,
    end: Math.max(lastTime, run.timeReached ?? lastTime),
    plots: plotsByChannel.flat(),
    pictures: picturesByChannel.flat(),
    tables: tableMakers.flatMap((make) => make(tableMakers.length) ?? []),
    silent: channels.filter((_, i) => isSilent(i)).map((channel) => channel.port.column),
    notes,
  };
  return { data, points: block.bytes() };
}

export function writeContent(folder: string, { data, points }: Content): string {
  const path = join(folder, 'report.html');
  replaceFile(path, renderHtml(data, points));
  return path;
}

/** A full disk leaves the earlier report as it was. */
function replaceFile(path: string, content: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`cannot write ${path}: ${messageOf(error)}`);
  }
}

import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../protocol/errors.js';
import type { ReportData, TraceData } from './data.js';
import { renderHtml } from './html.js';
import { readResults } from './read-results.js';
import { readSummary } from './read-summary.js';
import type { Trace } from './traces.js';

/** Writes report.html into a folder of results, and returns its path. */
export async function writeReport(folder: string): Promise<string> {
  const run = readSummary(folder);
  const { channels, lastTime, notes } = await readResults(folder, run);

  const blocks: Uint8Array[] = [];
  let doubles = 0;
  const pack = ({ times, values, length, count, window }: Trace, tag = ''): TraceData => {
    for (const array of [times, values]) blocks.push(new Uint8Array(array.buffer, 0, length * array.BYTES_PER_ELEMENT));
    const offset = doubles;
    doubles += 2 * length;
    return { tag, offset, length, count, window: length < count ? window : 0 };
  };
  const plotsByChannel = channels.map((channel) => channel.plots(pack));
  const data: ReportData = {
    run,
    end: Math.max(lastTime, run.timeReached ?? lastTime),
    plots: plotsByChannel.flat(),
    silent: channels.filter((_, i) => plotsByChannel[i].length === 0).map((channel) => channel.port.column),
    notes,
  };

  const path = join(folder, 'report.html');
  replaceFile(path, renderHtml(data, Buffer.concat(blocks)));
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

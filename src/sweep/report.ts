// The report of a sweep: a plot for each recorded quantity, with a trace for each run.
import { InputError } from '../protocol/errors.js';
import type { Channel } from '../results/report/channel.js';
import type { PlotData, SweepData, TraceData } from '../results/report/data.js';
import { writeContent } from '../results/report/index.js';
import { PointBlock } from '../results/report/point-block.js';
import { readResults } from '../results/report/read-results.js';
import { readSummary } from '../results/report/read-summary.js';
import type { Trace } from '../results/report/traces.js';
import type { SweepFolder } from './folder.js';
import { readOutcomes } from './runs-table.js';
import type { Study } from './study.js';

const MOST_POINTS = 2_000_000;
const FEWEST_POINTS_A_TRACE = 200;
const MOST_RUNS = 2000;
const MOST_LAST_VALUES = 8;

/** One quantity in one run. */
interface Curve {
  plot: Omit<PlotData, 'traces'>;
  trace: Trace;
  labels: string[] | undefined;
}

export async function writeSweepReport(folder: SweepFolder, study: Study): Promise<string> {
  const outcomes = readOutcomes(folder, study);
  const done = study.runs.flatMap(({ run }, index) => (outcomes.get(run)?.status === 'done' ? { run, index } : []));
  if (done.length === 0) throw new InputError(`no run in ${folder.name} is done`, { hint: 'See runs.csv.' });
  const shown = done.slice(0, MOST_RUNS);
  const first = readSummary(folder.file(shown[0].run));
  const mostPlots = Math.floor(MOST_POINTS / FEWEST_POINTS_A_TRACE / shown.length);
  const notes = shown.length < done.length ? [`The plots have only the first ${MOST_RUNS} runs that are done.`] : [];

  const block = new PointBlock();
  const plots = new Map<string, PlotData>();
  const unplotted = new Set<string>();
  let end = first.start;
  for (const { run, index } of shown) {
    const summary = readSummary(folder.file(run));
    const { channels, notes: ownNotes } = await readResults(folder.file(run), summary);
    notes.push(...ownNotes.map((note) => `${run}: ${note}`));
    for (const { name } of channels.flatMap((channel) => channel.pictures())) unplotted.add(name);
    const curves = curvesOf(channels);
    const points = MOST_POINTS / shown.length / Math.min(mostPlots, Math.max(plots.size, curves.length));
    end = Math.max(end, summary.timeReached ?? end);
    for (const { plot, trace, labels } of curves) {
      const key = `${plot.name}\0${labels !== undefined}`;
      if (plot.style === 'marks' || (!plots.has(key) && plots.size >= mostPlots)) {
        unplotted.add(plot.name);
        continue;
      }
      const { traces } = plots.get(key) ?? plots.set(key, { ...plot, traces: [] }).get(key)!;
      if (labels && traces.length > 0) relabel(trace, labels, traces[0].labels!);
      if (trace.length > points) trace.thinTo(points);
      traces.push({ ...block.pack(trace), run: index, labels: traces.length === 0 ? labels : undefined });
    }
  }

  const recorded = outcomes
    .get(shown[0].run)!
    .last.slice(0, MOST_LAST_VALUES)
    .map(([name]) => name);
  const sweep: SweepData = {
    varied: study.varied,
    recorded,
    unplotted: [...unplotted],
    runs: study.runs.map((planned) => {
      const { status = 'pending', seed, error, last = [] } = outcomes.get(planned.run) ?? {};
      const cells = new Map(last);
      return {
        ...planned,
        seed: planned.seed ?? seed,
        status,
        error,
        last: recorded.map((name) => unquoted(cells.get(name) ?? '')),
      };
    }),
  };
  const warnings = new Map(
    [...outcomes.values()].flatMap(({ warnings }) => warnings.map((one) => [JSON.stringify(one), one])),
  );
  const run = { ...first, warnings: [...warnings.values()] };
  const data = { run, end, plots: [...plots.values()], pictures: [], tables: [], silent: [], notes, sweep };
  return writeContent(folder.name, { data, points: block.bytes() });
}

function curvesOf(channels: Channel[]): Curve[] {
  const traces: Trace[] = [];
  const keep = (trace: Trace, tag = ''): TraceData => ({
    tag,
    offset: traces.push(trace) - 1,
    length: 0,
    count: 0,
    window: 0,
  });
  return channels
    .flatMap((channel) => channel.plots(keep))
    .flatMap(({ traces: parts, ...plot }) =>
      parts.map(({ tag, offset, labels }) => ({
        plot: { ...plot, name: plot.name + tag.replace(/^\w/, ' $&') },
        trace: traces[offset],
        labels,
      })),
    );
}

/** Each run numbers its states as they come. This numbers them as `common` does, and adds the new ones to that. */
function relabel({ values, length }: Trace, labels: readonly string[], common: string[]): void {
  const places = labels.map((label) => (common.includes(label) ? common.indexOf(label) : common.push(label) - 1));
  for (let i = 0; i < length; i++) values[i] = places[values[i]];
}

function unquoted(cell: string): string {
  return (cell[0] === '"' ? cell.slice(1, -1).replaceAll('""', '"') : cell).slice(0, 200);
}

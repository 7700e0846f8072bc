// The ways to colour the runs of a sweep.
import type { SweepData } from '../data.js';
import { groupBy } from './dom.js';

const MOST_COLOURS = 12;
const BINS = 6;

export interface Grouping {
  name: string;
  /** Runs go by their index in the sweep. */
  groups: { tag: string; runs: Set<number> }[];
}

/** The first is the default: by case where there are colours enough, so that a band shows the effect of the seed alone. */
export function groupingsOf({ varied, runs }: SweepData): Grouping[] {
  const by = (name: string, tagOf: (run: SweepData['runs'][number]) => string): Grouping => ({
    name,
    groups: [...groupBy(runs.keys(), (i) => tagOf(runs[i]))].map(([tag, members]) => ({ tag, runs: new Set(members) })),
  });
  const shown = (value: string): string => value || 'default';
  const isNamed = runs.some((run) => run.case !== undefined);
  const byCase = by(isNamed ? 'case' : varied.join(', '), (run) => run.case ?? run.values.map(shown).join(', '));
  const bySeed = by('seed', ({ seed }) => String(seed));
  const fitting = [
    ...(isNamed || varied.length > 1 ? [byCase] : []),
    ...varied.map((name, i) => binned(by(name, ({ values }) => shown(values[i])))),
  ].filter(({ groups }) => groups.length <= MOST_COLOURS);
  const hasFewSeeds = bySeed.groups.length > 1 && bySeed.groups.length <= MOST_COLOURS;
  return [...fitting, by('nothing', () => ''), ...(hasFewSeeds ? [bySeed] : [])];
}

/** Many numbers fall into a few ranges. */
function binned({ name, groups }: Grouping): Grouping {
  if (groups.length <= MOST_COLOURS || groups.some(({ tag }) => Number.isNaN(Number(tag)))) return { name, groups };
  const sorted = groups.toSorted((a, b) => Number(a.tag) - Number(b.tag));
  const bins = groupBy(sorted.keys(), (i) => String(Math.floor((i * BINS) / sorted.length)));
  const brief = (i: number): number => Number(Number(sorted[i].tag).toPrecision(5));
  return {
    name,
    groups: [...bins.values()].map((bin) => ({
      tag: `${brief(bin[0])} to ${brief(bin.at(-1)!)}`,
      runs: new Set(bin.flatMap((i) => [...sorted[i].runs])),
    })),
  };
}

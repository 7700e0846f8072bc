// A scenario's links keep their ranges until they are flattened, so that too many can be refused before they are made.
import { suggest } from '../protocol/errors.js';
import { pairRanges } from '../protocol/ranges.js';
import { at, errorAt, type Origin } from './origin.js';
import type { CheckedLink } from './schema.js';

export const MOST_LINKS = 5_000_000;

export interface LinkEntry {
  link: CheckedLink;
  origin: Origin;
  /** How many pairs of references it stands for. */
  count: number;
  /** The places of those that a scenario which extends it has removed. */
  removed: ReadonlySet<number>;
}

const NONE = new Set<number>();

export function toLinkEntry(link: CheckedLink, origin: Origin): LinkEntry {
  const count = Math.max(countNames(link.from), countNames(link.to));
  return { link, origin, count, removed: NONE };
}

function countNames(text: string): number {
  const ranges = [...text.matchAll(/\{(\d+)\.\.(\d+)\}/g)];
  return ranges.reduce((count, [, first, last]) => count * (Math.abs(Number(last) - Number(first)) + 1), 1);
}

export function pairsOf({ link, origin, removed }: LinkEntry): [from: string, to: string][] {
  return at(origin, () => pairRanges(link.from, link.to)).filter((_, place) => !removed.has(place));
}

/** Adds the entries' links to a count, and throws at the one that passes the limit. */
export function countLinks(entries: readonly LinkEntry[], before = 0): number {
  return entries.reduce((sum, { count, origin }) => checkLinkCount(sum + count, origin), before);
}

export function checkLinkCount(count: number, origin: Origin): number {
  if (count > MOST_LINKS) throw errorAt(origin, `there are more than ${MOST_LINKS} links`);
  return count;
}

export function without(entries: readonly LinkEntry[], goes: (from: string, to: string) => boolean): LinkEntry[] {
  return entries.map((entry) => {
    const removed = new Set(entry.removed);
    pairsOf({ ...entry, removed: NONE }).forEach(([from, to], place) => goes(from, to) && removed.add(place));
    return { ...entry, removed, count: entry.count - (removed.size - entry.removed.size) };
  });
}

/** The entries without the links that one item of `unlink` names, each of which must be there. */
export function unlinked(
  entries: readonly LinkEntry[],
  ends: { from: string; to: string },
  origin: Origin,
): LinkEntry[] {
  const title = (pair: string[]): string => pair.join(' -> ');
  const named = new Set(at(origin, () => pairRanges(ends.from, ends.to)).map(title));
  const inherited = new Set(entries.flatMap((entry) => pairsOf(entry).map(title)));
  for (const link of named)
    if (!inherited.has(link)) throw errorAt(origin, `there is no inherited link ${link}`, suggest(link, inherited));
  return without(entries, (...pair) => named.has(title(pair)));
}

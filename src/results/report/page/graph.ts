import type { ReportedRun } from '../read-summary.js';
import { groupBy } from './dom.js';
import { formatCount, formatDuration, withoutNumbers } from './format.js';

const FOLD_FROM = 16;
const MOST_BOXES = 40;
const MOST_ARROWS = 100;

type Link = ReportedRun['links'][number];

/** A model, or several whose names are alike. */
export interface Box {
  label: string;
  detail: string;
  models: string[];
}

/** All links from one box to another. */
export interface Arrow {
  from: Box;
  to: Box;
  labels: string[];
}

/** Where models are many, those whose names differ only in digits stand together, as room#. */
export function foldAlike<Model extends { name: string }>(models: Model[]): [label: string, members: Model[]][] {
  const groups = groupBy(models, ({ name }) => (models.length > FOLD_FROM ? withoutNumbers(name) : name));
  return [...groups].map(([pattern, members]) => [members.length > 1 ? pattern : members[0].name, members]);
}

/** The coupling, folded and then cut to what one picture can show. */
export function couplingGraph({ models, links }: ReportedRun): { boxes: Box[]; arrows: Arrow[]; note?: string } {
  const boxOf = new Map<string, Box>();
  const all = foldAlike(models).map(([label, members]) => {
    const kinds = new Set(members.map(({ plugin }) => plugin.replace(/^.*[\\/]/, '')));
    const host = members.length === 1 && members[0].host ? ` on ${members[0].host}` : '';
    const count = members.length > 1 ? `${members.length} × ` : '';
    const box = { label, detail: count + [...kinds].join(', ') + host, models: members.map((model) => model.name) };
    for (const name of box.models) boxOf.set(name, box);
    return box;
  });

  const known = links.filter(({ from, to }) => boxOf.has(from.model) && boxOf.has(to.model));
  const endsOf = ({ from, to }: Link): Box[] => [boxOf.get(from.model), boxOf.get(to.model)] as Box[];
  const bundles = groupBy(known, (link) => JSON.stringify(endsOf(link).map((box) => box.label)));
  const arrows = [...bundles.values()].map((bundle): Arrow => {
    const [from, to] = endsOf(bundle[0]);
    return { from, to, labels: labelsOf(bundle) };
  });

  const degrees = new Map(all.map((box) => [box, 0]));
  for (const { from, to } of arrows) for (const box of [from, to]) degrees.set(box, (degrees.get(box) ?? 0) + 1);
  const busiest = new Set(all.toSorted((a, b) => (degrees.get(b) ?? 0) - (degrees.get(a) ?? 0)).slice(0, MOST_BOXES));
  const shown = arrows.filter(({ from, to }) => busiest.has(from) && busiest.has(to)).slice(0, MOST_ARROWS);
  const isCut = busiest.size < all.length || shown.length < arrows.length;
  const note = `Only part is drawn: ${busiest.size} of ${all.length} boxes and ${shown.length} of ${formatCount(arrows.length, 'arrow')}.`;
  return { boxes: all.filter((box) => busiest.has(box)), arrows: shown, note: isCut ? note : undefined };
}

export function describeLink(from: string, to: string, delay: number | null): string {
  return `${from === to ? from : `${from} → ${to}`}${delay ? ` after ${formatDuration(delay)}` : ''}`;
}

function labelsOf(bundle: Link[]): string[] {
  const alike = groupBy(bundle, ({ from, to, delay }) =>
    describeLink(withoutNumbers(from.port), withoutNumbers(to.port), delay),
  );
  return [...alike].map(([pattern, [{ from, to, delay }, ...more]]) =>
    more.length > 0 ? `${pattern} ×${more.length + 1}` : describeLink(from.port, to.port, delay),
  );
}

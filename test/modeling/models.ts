import { join } from 'node:path';
import { root } from '../support/tools.js';

export const example = (path) => join(root, 'examples', path);

/** A model's entry that emits these [time, port, value]. */
export const source = (...events) => ({
  plugin: 'schedule',
  events: events.map(([at, port, value]) => ({ at, port, value })),
});

export const links = (...pairs) => pairs.map(([from, to]) => ({ from, to }));

export function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

/** The scenario or group with its models in every order, and its links forward and backward. */
export function everyOrder(definition) {
  const { models, links = [] } = definition;
  return permutations(Object.entries(models)).flatMap((entries) =>
    [links, links.toReversed()].map((order) => ({ ...definition, models: Object.fromEntries(entries), links: order })),
  );
}

export function largestError(actual, expected) {
  return actual.length === expected.length ? Math.max(...actual.map((x, i) => Math.abs(x - expected[i]))) : Infinity;
}

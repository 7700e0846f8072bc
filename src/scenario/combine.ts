// Which links may be combined into one input, and what each of them must then carry.
import { InputError } from '../protocol/errors.js';
import type { Port } from '../protocol/plugin.js';
import { unitConversion } from '../units/index.js';
import { errorAt, locate } from './origin.js';
import type { Combine, LinkPlan, Plan } from './plan.js';
import { hasUserFunction, nameOf, titleOf, type WiredLink } from './wiring.js';

export const gathers = (combine: Combine): combine is 'list' | 'record' => combine === 'list' || combine === 'record';

/** For each input that has `combine` or several links, the indices of its links. */
export function fanIns({ models, links }: Pick<Plan, 'models' | 'links'>): number[][] {
  const counts = new Int32Array(models.length);
  for (const { to } of links) counts[to.model]++;
  const inputs = new Map<string, number[]>();
  links.forEach(({ to, combine }, index) => {
    if (counts[to.model] === 1 && combine === undefined) return;
    const input = `${to.model}.${to.port}`;
    (inputs.get(input) ?? inputs.set(input, []).get(input)!).push(index);
  });
  return [...inputs.values()].filter((indices) => indices.length > 1 || links[indices[0]].combine !== undefined);
}

/** Throws unless all the links into an input agree on its `combine`. It needs no model to be started. */
export function checkCombines({ models, links }: Pick<Plan, 'models' | 'links'>): void {
  if (!links.some(({ combine }) => combine)) return;
  const describe = ({ from, combine }: LinkPlan): string =>
    `the link from ${nameOf(from, models)} has ${combine ? `combine: ${combine}` : 'no combine'}`;
  for (const indices of fanIns({ models, links })) {
    const group = indices.map((index) => links[index]);
    const [first] = group;
    const odd = group.find(({ combine }) => combine !== first.combine);
    if (odd) {
      throw errorAt(
        odd.origin,
        `into ${nameOf(odd.to, models)}, ${describe(odd)}, but ${describe(first)}`,
        'Give all the links into one input the same combine. To replace an inherited link, list it under unlink.',
      );
    }
    if (first.combine !== 'record') continue;
    const senders = new Set<string>();
    for (const { from, to, origin } of group) {
      const sender = nameOf(from, models);
      if (senders.has(sender))
        throw errorAt(origin, `${sender} is linked twice to the record ${nameOf(to, models)}`, 'Use combine: list.');
      senders.add(sender);
    }
  }
}

/** The input as one of its combined links sees it. Throws if the result cannot be right for the input. */
export function itemPort(input: Port, combine: Combine, name: string): Port {
  const { type } = input;
  const isArithmetic = !gathers(combine);
  const fitting = isArithmetic ? ['number', 'integer', 'signal', 'list'] : [combine];
  if (type !== undefined && !fitting.includes(type)) {
    throw new InputError(
      `combine: ${combine} gives a ${isArithmetic ? 'number' : combine}, but "${name}" has the type ${type}`,
      {
        hint:
          type === 'list' || type === 'record'
            ? `Use combine: ${type}.`
            : fitting.length === 1
              ? 'Use sum, mean, min or max.'
              : undefined,
      },
    );
  }
  if (!isArithmetic) return { ...input, type: undefined };
  // Polynomials can be added, but the least of them may change at any time. It is made of their values.
  return type === 'signal' && (combine === 'min' || combine === 'max') ? { ...input, type: 'number' } : input;
}

/** Throws if the values of a fan-in cannot be added or compared, and warns if they would overwrite one another. */
export function checkFanIn(group: readonly WiredLink[], { models }: Plan, warn: (message: string) => void): void {
  const [{ plan, to }] = group;
  const repeated = group.some(({ plan }) => plan.isStream) ? undefined : repeatedLink(group.map(({ plan }) => plan));
  if (repeated)
    warn(
      `the link ${titleOf(repeated, models)} is given twice, and both carry its values; to replace an inherited one, list it under unlink`,
    );
  if (plan.combine === undefined) {
    if (repeated) return;
    const isQuantity = (port: Port): boolean => port.continuous === true || port.type === 'signal';
    const overwrites = isQuantity(to) || group.every(({ from, plan }) => isQuantity(from) && !hasUserFunction(plan));
    if (!overwrites || group.some(({ plan }) => plan.isStream)) return;
    return warn(
      `${nameOf(plan.to, models)} has ${group.length} senders, and each value replaces that of the others; ` +
        'give the links combine: sum (or mean, min, max, list, record), or combine: none if that is meant',
    );
  }
  if (gathers(plan.combine) || to.unit || to.baseUnit) return;
  // With no unit at the input, nothing converts them.
  const withUnit = group.filter(({ from, plan }) => plan.convert && (from.unit || from.baseUnit));
  for (const link of withUnit) {
    if (haveOneUnit(link.from, withUnit[0].from)) continue;
    const [one, other] = [link, withUnit[0]].map(({ plan, from }) => `${nameOf(plan.from, models)} in ${from.unit}`);
    throw locate(
      link.plan.origin,
      new InputError(`combine: ${plan.combine} would mix ${one} with ${other}`, {
        hint: `Give the input ${nameOf(plan.to, models)} a unit, or this link operations: [{ scale: ... }].`,
      }),
    );
  }
}

/** Of the links into one input, one that copies another, or restates one of another file. */
function repeatedLink(links: readonly LinkPlan[]): LinkPlan | undefined {
  const bySender = new Map<string, LinkPlan>();
  return links.find((link) => {
    const sender = `${link.from.model}.${link.from.port}`;
    const earlier = bySender.get(sender);
    bySender.set(sender, link);
    if (earlier === undefined) return false;
    const isCopy = earlier.delay === link.delay && earlier.operations.length + link.operations.length === 0;
    return isCopy || earlier.origin.file !== link.origin.file;
  });
}

function haveOneUnit(a: Port, b: Port): boolean {
  let areKnown = true;
  try {
    return unitConversion(a, b, () => (areKnown = false)) === undefined && areKnown;
  } catch {
    return false;
  }
}

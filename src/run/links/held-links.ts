// Estimates the coupling error of continuous links whose receiver holds each value until the next.
import type { Transform } from '../../kernel/link.js';
import type { Value } from '../../protocol/values.js';
import type { LinkTally } from '../../results/summary.js';
import type { Plan } from '../../scenario/plan.js';
import { hasUserFunction, nameOf, type WiredLink } from '../../scenario/wiring.js';
import { HoldError } from './hold-error.js';
import { linksOnCycles } from './link-cycles.js';
import type { Formation } from '../systems/form.js';

const LARGE_ERROR = 0.01;
const LINKS_NAMED = 3;
/** With so many changes at even intervals, a port that is declared discrete looks like samples of a quantity. */
const LEAST_EVEN_CHANGES = 20;

type Kind = Exclude<LinkTally['kind'], 'joined'>;

const ADVICE: Record<Kind, (sender: string) => string> = {
  held: (sender) =>
    `Give ${sender} a smaller \`step\` or \`period\`; if the receiver is meant to sample, give it \`sampleInputs: true\` or a \`sampled\` port`,
  undeclared: () =>
    'A port is declared discrete. If it is a physical quantity, give both models `continuous: true`; if the sender is a sampled controller, `sampleInputs: true`',
  flattened: (sender) =>
    `The receiver gets no slopes. Give ${sender} a \`period\`, or make the input a \`signal\` port`,
  presumed: () =>
    'Both ends have a step of their own, and so count as sampled controllers. For physical parts, use --no-sample-inputs; for controllers, `sampleInputs: true`',
};

/** Meters the held links that leave one host's models. */
export class HeldLinks {
  private readonly watched = new Map<number, { kind: Kind; meters: HoldError[] }>();
  private readonly atStop: ((tick: number) => void)[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly formation: Formation,
  ) {}

  /** The link's transform, with a meter behind it if the link is one to watch. */
  watch(index: number, link: WiredLink, transform: Transform | undefined): Transform | undefined {
    const kind = this.kindOf(index, link);
    if (!kind) return transform;
    const meters: HoldError[] = [];
    this.watched.set(index, { kind, meters });
    if (kind === 'flattened') return this.watchSlopes(link, transform, meters);
    const isList = link.to.type === 'list';
    const note = (value: Value, tick: number, element = 0): void => {
      if (typeof value === 'number') (meters[element] ??= new HoldError()).note(tick, value);
      else if (isList && element === 0 && Array.isArray(value)) value.forEach((item, i) => note(item, tick, i));
    };
    return (value, tick) => {
      const results = transform ? transform(value, tick) : [value];
      for (const result of results) note(result, tick);
      // A function that drops a value means the last one to stay.
      if (results.length === 0) for (const meter of meters) meter?.repeat(tick);
      return results;
    };
  }

  tally(links: readonly WiredLink[]): LinkTally[] {
    const { plan, watched } = this;
    if (watched.size === 0) return [];
    if (Number.isFinite(plan.stopTick)) for (const follow of this.atStop) follow(plan.stopTick);
    const onCycles = linksOnCycles(plan, (i) => this.kindOf(i, links[i]) !== undefined || isSignalLink(links[i]));
    return [...watched].flatMap(([index, { kind, meters: all }]) => {
      const meters = all.filter(
        (meter) =>
          kind === 'held' ||
          kind === 'flattened' ||
          meter.evenChanges >= Math.max(LEAST_EVEN_CHANGES, meter.changes / 2),
      );
      if (meters.length === 0) return [];
      const error = meters.reduce((most, meter) => Math.max(most, meter.share(plan.stopTick, onCycles.has(index))), 0);
      return { index, error, kind };
    });
  }

  /** The meter gets where each polynomial has come to, at the next one and at the stop. */
  private watchSlopes({ plan: { from } }: WiredLink, transform: Transform | undefined, meters: HoldError[]): Transform {
    const ticksPerUnit = this.plan.ticksPerSecond * this.plan.models[from.model].timeUnit;
    const meter = (meters[0] = new HoldError());
    let [terms, since]: [number[], number] = [[], NaN];
    const follow = (tick: number): void =>
      meter.note(
        tick,
        terms.reduceRight((sum, term) => (sum * (tick - since)) / ticksPerUnit + term, 0),
      );
    this.atStop.push(follow);
    return (value, tick) => {
      if (terms.length > 0) follow(tick);
      [terms, since] = [[value].flat().map(Number), tick];
      follow(tick);
      return transform ? transform(value, tick) : [value];
    };
  }

  private kindOf(index: number, link: WiredLink): Kind | undefined {
    const { plan, formation } = this;
    const carriesNumbers = isNumber(link.from) && isNumber(link.to);
    if (plan.models[link.plan.to.model].coupling.method === 'hold') return undefined;
    if (formation.presumedHeld.has(index)) return carriesNumbers ? 'presumed' : undefined;
    if (link.from.type === 'signal' && !link.from.continuous && !isSignalLink(link)) return 'flattened';
    if (link.to.sampled || formation.heldOnPurpose.has(index) || isSignalLink(link)) return undefined;
    if (link.from.continuous && (link.to.continuous || link.to.type === 'signal')) return 'held';
    return formation.nearMisses.has(index) && carriesNumbers ? 'undeclared' : undefined;
  }
}

function isSignalLink({ from, to, plan }: WiredLink): boolean {
  return from.type === 'signal' && to.type === 'signal' && !hasUserFunction(plan);
}

function isNumber({ type }: WiredLink['from']): boolean {
  return type === 'number' || type === 'signal';
}

/** At most one for each kind of link. */
export function heldLinkWarnings({ links, models }: Plan, tallies: readonly LinkTally[]): string[] {
  return Object.entries(ADVICE).flatMap(([kind, advice]) => {
    const large = tallies
      .filter((tally) => tally.kind === kind && tally.error > LARGE_ERROR)
      .sort((a, b) => b.error - a.error || a.index - b.index);
    if (large.length === 0) return [];
    const named = large.slice(0, LINKS_NAMED).map(({ index, error }) => {
      const { from, to } = links[index];
      return `${nameOf(from, models)} -> ${nameOf(to, models)} (${Number((100 * error).toPrecision(2))}%)`;
    });
    const more = large.length > LINKS_NAMED ? ` and ${large.length - LINKS_NAMED} more` : '';
    const sender = large.length === 1 ? `"${models[links[large[0].index].from.model].name}"` : 'the sender';
    return `holding each value until the next gives a large coupling error on ${named.join(', ')}${more}. ${advice(sender)}`;
  });
}

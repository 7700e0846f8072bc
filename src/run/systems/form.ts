// Which models run together as continuous systems. This follows from the scenario alone, never from where they run.
import { postorder } from '../../graph/components.js';
import { isInputError } from '../../protocol/errors.js';
import type { Port } from '../../protocol/plugin.js';
import type { JoinablePorts, SystemLink } from '../../protocol/system.js';
import type { Endpoint, LinkPlan, Plan } from '../../scenario/plan.js';
import { hasUserFunction } from '../../scenario/wiring.js';
import { unitConversion } from '../../units/index.js';
import { startFailure } from '../models/blame.js';
import { linksOnCycles } from '../links/link-cycles.js';
import type { ModelFactory } from '../models/factory.js';

export interface SystemPlan {
  /** Indices into the plan's models, in declared order. */
  members: number[];
  /** The member on whose host it runs, as an index into the plan's models. */
  anchor: number;
  /** The members that have a part in the system itself, likewise. */
  withParts: number[];
  links: SystemLink[];
  /** For each of `links`, its index in the plan. */
  linkIndices: number[];
}

export interface Formation {
  /** In the order of their first members. */
  systems: SystemPlan[];
  /** By index: links that did not join only because a plugin did not offer a port. */
  nearMisses: Set<number>;
  /** Links with a port that holds its value on purpose. */
  heldOnPurpose: Set<number>;
  /** Links on a cycle of models that are all only presumed to hold theirs. */
  presumedHeld: Set<number>;
}

/** By model: the ports that it offers for joining. Models that offer none may be absent. */
export type Offers = Map<number, JoinablePorts>;

type Scaling = Pick<SystemLink, 'scale' | 'offset'>;

const JOINABLE_COMBINES: readonly unknown[] = [undefined, 'sum', 'mean', 'min', 'max'];

/** Asks the plugins of these models which of the linked ports may join. */
export async function gatherOffers(
  plan: Plan,
  factory: ModelFactory,
  isAsked: (model: number) => boolean = () => true,
): Promise<Offers> {
  const linked = new Map<number, { inputs: Set<string>; outputs: Set<string> }>();
  const namesOf = (model: number): { inputs: Set<string>; outputs: Set<string> } =>
    linked.get(model) ?? linked.set(model, { inputs: new Set(), outputs: new Set() }).get(model)!;
  for (const link of plan.links) {
    if (!mayJoin(link, plan)) continue;
    namesOf(link.from.model).outputs.add(link.from.port);
    namesOf(link.to.model).inputs.add(link.to.port);
  }
  const offers: Offers = new Map();
  for (const [index, { inputs, outputs }] of [...linked].sort(([a], [b]) => a - b)) {
    if (!isAsked(index)) continue;
    const model = plan.models[index];
    try {
      const systems = await factory.systemsOf(model);
      if (!systems) continue;
      const member = await factory.memberOf(model, plan.seed);
      offers.set(index, await systems.joinablePorts(member, { inputs: [...inputs], outputs: [...outputs] }));
    } catch (error) {
      throw startFailure(plan, model, error);
    }
  }
  return offers;
}

export function formSystems(plan: Plan, offers: Offers): Formation {
  const formation: Formation = {
    systems: [],
    nearMisses: new Set(),
    heldOnPurpose: new Set(),
    presumedHeld: new Set(),
  };
  if (offers.size === 0) return formation;
  const isHeld = ({ model, port }: Endpoint): boolean => offers.get(model)?.held?.includes(port) ?? false;
  const isPresumed = ({ model }: Endpoint): boolean => offers.get(model)?.isPresumedHeld ?? false;
  formation.presumedHeld = linksOnCycles(
    plan,
    (index) => isPresumed(plan.links[index].from) && isPresumed(plan.links[index].to),
  );
  plan.links.forEach((link, index) => {
    if (formation.presumedHeld.has(index)) return;
    if (isHeld(link.from) || isHeld(link.to)) formation.heldOnPurpose.add(index);
    else if (mayJoin(link, plan) && offers.has(link.from.model) && !scalingOf(link, offers))
      formation.nearMisses.add(index);
  });
  return { ...formation, systems: componentsOf(plan, offers) };
}

/** The connected components over the links that join. */
function componentsOf(plan: Plan, offers: Offers): SystemPlan[] {
  const joined = joinedLinks(plan, offers);
  const neighbours = plan.models.map((): number[] => []);
  for (const index of joined.keys()) {
    const { from, to } = plan.links[index];
    neighbours[from.model].push(to.model);
    neighbours[to.model].push(from.model);
  }
  const visited = new Set<number>();
  const systems = [...plan.models.keys()]
    .map((model) => (neighbours[model].length > 0 ? postorder(model, neighbours, visited) : []))
    .filter((members) => members.length > 0)
    .map((members): SystemPlan => {
      const withParts = members.sort((a, b) => a - b).filter((model) => offers.get(model)!.hasPartInSystem);
      return { members, anchor: withParts[0] ?? members[0], withParts, links: [], linkIndices: [] };
    });
  const places = new Map(
    systems.flatMap((system) => system.members.map((model, member) => [model, { system, member }] as const)),
  );
  for (const [index, scaling] of joined) {
    const { from, to, combine } = plan.links[index];
    const { system, member } = places.get(from.model)!;
    system.linkIndices.push(index);
    system.links.push({
      from: { member, port: from.port },
      to: { member: places.get(to.model)!.member, port: to.port },
      ...scaling,
      combine: combine as SystemLink['combine'],
    });
  }
  return systems;
}

/** What can be told with no plugin's help. */
export function mayJoin(link: LinkPlan, { models }: Plan): boolean {
  const [sender, receiver] = [models[link.from.model], models[link.to.model]];
  return (
    sender.plugin === receiver.plugin &&
    sender.coupling.method === 'auto' &&
    receiver.coupling.method === 'auto' &&
    link.delay === 0 &&
    !hasUserFunction(link) &&
    JOINABLE_COMBINES.includes(link.combine)
  );
}

/** By link index, in order. An input joins with all of its links or with none. */
function joinedLinks(plan: Plan, offers: Offers): Map<number, Scaling> {
  const scalings = plan.links.map((link) => (mayJoin(link, plan) ? scalingOf(link, offers) : undefined));
  const inputOf = ({ to }: LinkPlan): string => `${to.model}.${to.port}`;
  const firstLinks = new Map<string, LinkPlan>();
  const heldInputs = new Set<string>();
  plan.links.forEach((link, index) => {
    const first = firstLinks.get(inputOf(link));
    if (!first) firstLinks.set(inputOf(link), link);
    if (!scalings[index] || (first && (!link.combine || link.combine !== first.combine))) heldInputs.add(inputOf(link));
  });
  return new Map(plan.links.flatMap((link, i) => (heldInputs.has(inputOf(link)) ? [] : [[i, scalings[i]!]])));
}

/** The conversion of units and the operations, as one. Undefined if the link cannot join. */
function scalingOf({ from, to, convert, operations }: LinkPlan, offers: Offers): Scaling | undefined {
  const output = offers.get(from.model)?.outputs.find(({ name }) => name === from.port);
  const input = offers.get(to.model)?.inputs.find(({ name }) => name === to.port);
  const conversion = output && input && conversionOf(output, input, convert);
  if (!conversion) return undefined;
  return (operations as Partial<Scaling>[]).reduce<Scaling>(
    (before, { scale = 1, offset = 0 }) => ({ scale: before.scale * scale, offset: before.offset * scale + offset }),
    conversion,
  );
}

function conversionOf(output: Port, input: Port, convert: boolean): Scaling | undefined {
  try {
    return (convert ? unitConversion(output, input) : undefined) ?? { scale: 1, offset: 0 };
  } catch (error) {
    // Wiring refuses the link, with its file and line.
    if (isInputError(error)) return undefined;
    throw error;
  }
}

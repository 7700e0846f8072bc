// The order, within one time, of the models that wait for their inputs and of the settled links.
import type { InputError } from '../protocol/errors.js';
import { components } from './cycles.js';
import { errorAt } from './origin.js';
import type { Plan } from './plan.js';
import { closingHops, groupByTarget, turnsOf, type Hop, type Turn } from './turns.js';
import { titleOf } from './wiring.js';

export interface Graph {
  hops: readonly Hop[];
  /** By model: the scenario says that it waits for its inputs. */
  waits: readonly boolean[];
  /** The model itself would like to. */
  asks: readonly boolean[];
  hasLookahead: readonly boolean[];
}

/** What has a stage comes after all that happens in the lower ones. The rest has stage 0. */
export interface Staging {
  ofModels: Map<number, number>;
  ofLinks: Map<number, number>;
  last: number;
  /** Of the waiting models in loops that have weak links. */
  turns: Map<number, Turn>;
  /** The links at which such loops are cut. */
  weak: Set<number>;
}

/** Gives each the lowest stage that lies above everything upstream. Throws if models would wait for each other. */
export function assignStages(graph: Graph, { models }: Plan): Staging {
  const { hops } = graph;
  const staging: Staging = { ofModels: new Map(), ofLinks: new Map(), last: 0, turns: new Map(), weak: new Set() };
  if (!graph.waits.includes(true) && !graph.asks.includes(true) && !hops.some(({ plan }) => plan.settled))
    return staging;

  const { waits, instant, weak } = breakDeadlocks(graph, models);
  /** By model: the last stage in which it can emit. */
  const finished = waits.map(() => 0);
  const arrival = ({ index, from, plan }: Hop): number => {
    if (plan.settled) staging.ofLinks.set(index, finished[from] + 1);
    return finished[from] + (plan.settled ? 1 : 0);
  };
  const visit = (nodes: readonly number[], among: readonly Hop[], floor: number): void => {
    const hopsInto = groupByTarget(among);
    for (const members of components(nodes, among)) {
      const isMember = new Set(members);
      const incoming = members.flatMap((model) => hopsInto.get(model) ?? []);
      const inner = incoming.filter(({ from }) => isMember.has(from));
      let stage = incoming.reduce((last, hop) => (isMember.has(hop.from) ? last : Math.max(last, arrival(hop))), floor);
      const waiter = members.find((model) => waits[model]);
      let repeated = inner.filter(({ plan }) => plan.settled);
      if (waiter !== undefined && inner.some((hop) => weak.has(hop))) {
        stage++;
        for (const [model, turn] of turnsOf(members, inner, weak, waits)) {
          staging.ofModels.set(model, stage);
          staging.turns.set(model, turn);
        }
        for (const hop of inner) if (weak.has(hop)) staging.weak.add(hop.index);
      } else if (waiter !== undefined && members.length > 1) {
        // All the others lead to it, and go first. What it sets off then takes further rounds of its own stage.
        visit(
          members,
          inner.filter(({ from }) => from !== waiter),
          stage,
        );
        stage = finished[waiter];
        repeated = repeated.filter(({ from }) => from === waiter);
      } else if (waiter !== undefined) staging.ofModels.set(waiter, ++stage);
      else if (repeated.length > 0) stage++;
      for (const { index } of repeated) staging.ofLinks.set(index, stage);
      for (const model of members) finished[model] = stage;
    }
  };
  visit([...waits.keys()], instant, 0);
  for (const hop of hops) if (!staging.ofLinks.has(hop.index)) arrival(hop);
  staging.last = finished.reduce((last, stage) => Math.max(last, stage)) + 1;
  return staging;
}

/**
 * Who waits, and the hops over which an event can set off another at the same time. No cycle has two that wait,
 * unless one of its hops is weak.
 */
function breakDeadlocks(graph: Graph, models: Plan['models']): { waits: boolean[]; instant: Hop[]; weak: Set<Hop> } {
  const waits = graph.waits.map((waits, model) => waits || graph.asks[model]);
  const undelayed = graph.hops.filter(({ plan }) => plan.delay === 0);
  const weak = new Set(undelayed.filter(({ plan }) => plan.weak));
  const firm = (hops: readonly Hop[]): Hop[] => hops.filter((hop) => !weak.has(hop));
  const deadlocksOver = (hops: readonly Hop[]): number[][] =>
    components([...waits.keys()], firm(hops)).filter((members) => members.filter((model) => waits[model]).length > 1);
  for (const cycle of deadlocksOver(undelayed))
    for (const hop of closingHops(cycle, firm(undelayed), waits)) weak.add(hop);
  if (deadlocksOver(undelayed).length === 0) return { waits, instant: undelayed, weak };

  // A lookahead ends a cycle as a delay does. It counts only where it is needed, since it must not change a result.
  const withoutLookahead = (): Hop[] => undelayed.filter(({ to }) => waits[to] || !graph.hasLookahead[to]);
  for (const model of deadlocksOver(withoutLookahead()).flat()) waits[model] = graph.waits[model];
  const instant = withoutLookahead();
  const [deadlock] = deadlocksOver(instant);
  if (deadlock) throw refusal(deadlock, firm(instant), waits, models);
  return { waits, instant, weak };
}

/** Names the link into the first waiting model on which the nearest other one reaches it. */
function refusal(cycle: number[], hops: readonly Hop[], waits: Graph['waits'], models: Plan['models']): InputError {
  const first = cycle.find((model) => waits[model])!;
  const isMember = new Set(cycle);
  const hopsInto = groupByTarget(hops.filter(({ from }) => isMember.has(from) && from !== first));
  /** Grows as it is walked, upstream. */
  const lastHops = new Map(hopsInto.get(first)!.map((hop) => [hop.from, hop]));
  for (const [model, last] of lastHops)
    for (const { from } of hopsInto.get(model) ?? []) if (!lastHops.has(from)) lastHops.set(from, last);
  const [other, { plan }] = [...lastHops].find(([model]) => waits[model])!;
  return errorAt(
    plan.origin,
    `"${models[first].name}" and "${models[other].name}" would wait for each other`,
    `Give the link ${titleOf(plan, models)} a delay, or take waitForInputs from one of them. With weak: true on it, they take turns.`,
  );
}

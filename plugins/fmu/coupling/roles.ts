import { stronglyConnected } from '../../../src/graph/components.js';
import { canExplore, hasEventsToFind } from '../cosim/explorer.js';
import type { Dependence } from '../model/feedthrough.js';
import type { Frame } from '../model/frame.js';

/**
 * When a member takes its step. The later it does, the more of its inputs are known and need no prediction.
 *
 * - A `leader` is first, and never goes back: nothing can reach it but other leaders.
 * - A `scout` steps ahead of the present with its state saved, to find events or to try a step's length.
 * - A `solved` member is integrated ahead by a solver, which can always be taken back.
 * - A `follower` steps once time has arrived.
 */
export type Role = 'leader' | 'scout' | 'solved' | 'follower';

/** A link between members, by their indices. */
export interface Edge {
  from: number;
  to: number;
  /** Whether a number that another link reads follows its input at once. */
  feedthrough: Dependence;
}

/** Of predicting an input. An error that is passed on at once does far more harm than one that is integrated. */
const COSTS: Record<Dependence, number> = { none: 1, possible: 1e3, declared: 1e6 };

/** The members, each after those that it takes inputs from. A cycle is opened where no feedthrough is predicted. */
export function steppingOrder(frames: readonly Frame[], edges: readonly Edge[]): number[] {
  const successors = frames.map((): number[] => []);
  const incoming = frames.map((): Edge[] => []);
  for (const edge of edges) {
    successors[edge.from].push(edge.to);
    incoming[edge.to].push(edge);
  }
  return stronglyConnected(successors).flatMap((component) => {
    // By name, so that the order in which the models are declared does not change the result.
    const nameOf = (member: number): string => frames[member].context.name;
    const waiting = new Set(component.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1)));
    const costOf = (member: number): number =>
      incoming[member].reduce((sum, edge) => sum + (waiting.has(edge.from) ? COSTS[edge.feedthrough] : 0), 0);
    return component.map(() => {
      const next = [...waiting].reduce((best, member) => (costOf(member) < costOf(best) ? member : best));
      waiting.delete(next);
      return next;
    });
  });
}

/** With `rejectsSteps`, every member that can go back, and needs no prediction for it, is a scout. */
export function assignRoles(
  frames: readonly Frame[],
  edges: readonly Edge[],
  order: readonly number[],
  rejectsSteps: boolean,
): Role[] {
  const sources = frames.map((): number[] => []);
  for (const { from, to } of edges) sources[to].push(from);
  const roles = frames.map(({ hasSolver }): Role => (hasSolver ? 'solved' : 'follower'));
  const mayScout = (member: number): boolean => roles[member] === 'follower' && canExplore(frames[member]);

  for (const member of order) {
    const { context, discrete, hasFixedStep } = frames[member];
    const isUndisturbed = roles[member] === 'follower' && context.linkedInputs.length === 0 && !discrete;
    // One with a fixed step may have to go further than its sources have.
    const isLed = sources[member].every((source) => roles[source] === 'leader' && !hasFixedStep);
    if (isUndisturbed && isLed && !(rejectsSteps && mayScout(member))) roles[member] = 'leader';
  }

  const scouts = new Set(rejectsSteps ? order.filter(mayScout) : []);
  for (let count = NaN; count !== scouts.size;) {
    count = scouts.size;
    for (const member of scouts) {
      if (sources[member].some((source) => roles[source] !== 'leader' && !scouts.has(source))) scouts.delete(member);
    }
  }
  // An event is as exact as the inputs that it is found with, so the sources of those that look for events join them.
  const seekers = new Set(order.filter((member) => mayScout(member) && hasEventsToFind(frames[member], true)));
  for (const member of seekers) for (const source of sources[member]) if (mayScout(source)) seekers.add(source);
  for (const member of [...scouts, ...seekers]) roles[member] = 'scout';
  return roles;
}

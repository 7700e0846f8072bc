import { RunError } from '../../protocol/errors.js';
import type { SettledMember } from './member.js';
import { gather, type Wiring } from './wiring.js';

const MOST_ROUNDS = 10_000;
/** In a loop that passes on all that it gets, the bags grow with every round. */
const MOST_MESSAGES = 200_000;

/** A loop that converges may end up hopping between neighbouring doubles. */
const ROUND_OFF = 1e-14;

/**
 * Brings the members to a state in which each has been evaluated on exactly what the others emit.
 *
 * 1. Every earlier evaluation in this instant is withdrawn.
 * 2. Stages are taken from upstream down, so a member outside any loop is evaluated once.
 * 3. Within a stage, all members read their inputs before any is evaluated, so their order does not matter.
 *    Those whose inputs differ from last time are evaluated again, until there are none.
 */
export function settle(stages: readonly SettledMember[][], wiring: Wiring, tick: number): void {
  for (const stage of stages) for (const member of stage) member.withdraw();
  for (const stage of stages) {
    iterate(stage, wiring, tick);
    for (const member of stage) member.report();
  }
}

function iterate(stage: readonly SettledMember[], wiring: Wiring, tick: number): void {
  const lastRound = new Map<SettledMember, number>();
  let messages = 0;
  for (let round = 0; ; round++) {
    const changed = stage
      .map((member) => ({ member, inputs: gather(wiring.wiresTo(member)) }))
      .filter(({ member, inputs }) => round === 0 || !isSame(inputs, member.inputs));
    if (changed.length === 0) return;
    for (const { member, inputs } of changed) {
      lastRound.set(member, round);
      if (round > 0) messages += inputs.length;
    }
    if (round === MOST_ROUNDS || messages > MOST_MESSAGES) {
      const restless = stage.filter((member) => lastRound.get(member)! >= round - stage.length);
      throw unsettled(wiring.loopAmong(new Set(restless)));
    }
    for (const { member, inputs } of changed) member.evaluate(tick, inputs);
  }
}

function unsettled(loop: readonly SettledMember[]): RunError {
  return new RunError(`the loop ${loop.map(({ name }) => name).join(' -> ')} does not settle`, {
    hint: "Its members keep changing each other's inputs. Let one of them answer after a time advance above 0.",
  });
}

export function isSame(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === 'number' && typeof b === 'number') {
    return !Number.isInteger(a - b) && Math.abs(a - b) < ROUND_OFF * Math.abs(a);
  }
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  if (typeof a !== 'object' || typeof b !== 'object' || a?.constructor !== b?.constructor) return false;
  const [left, right] = [a, b] as Record<string, unknown>[];
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => isSame(left[key], right[key]));
}

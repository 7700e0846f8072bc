import type { Alarms } from '../../kernel/alarms.js';
import type { Link } from '../../kernel/link.js';
import { toTime } from '../../protocol/time.js';
import type { Plan } from '../../scenario/plan.js';
import { nameOf, titleOf } from '../../scenario/wiring.js';

/** Puts the kernel's alarms into words, each with what mends it. */
export function alarmsOf(plan: Plan, warn: (message: string) => void): Alarms {
  const at = (tick: number): string => `at ${toTime(tick, plan.ticksPerSecond)} s`;
  const title = ({ index }: Link): string => titleOf(plan.links[index], plan.models);
  return {
    settledTwice: (link, tick) =>
      warn(
        `${at(tick)}, the settled link ${title(link)} carried a second value, as its sender was set off again; give a link of the loop a delay`,
      ),
    restlessLoop: (link, tick, how) =>
      warn(
        `${at(tick)}, the loop through ${title(link)} ${how === 'swings' ? 'swings without settling' : 'diverges'}; damp it, or give one of its links a delay`,
      ),
    neverSent({ index }) {
      const { from, to } = plan.links[index];
      warn(
        `${nameOf(to, plan.models)} got no list, because ${nameOf(from, plan.models)} never sent; combine: record does without it`,
      );
    },
  };
}

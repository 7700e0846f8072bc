import type { Agent } from './agent.js';
import type { Clocks } from './clocks.js';
import { distancesTo } from './distances.js';
import type { Link } from './link.js';

/** The earliest input time of one agent: the Chandy-Misra-Bryant bound, computed with no null message. */
export class SafeTime {
  private readonly upstream: { link: Link; distance: number }[];

  constructor(
    private readonly agent: Agent,
    agents: readonly Agent[],
    links: readonly Link[],
    private readonly clocks: Clocks,
  ) {
    const distances = distancesTo(
      (edge) => edge.to === agent.index,
      links.map((link) => ({ from: link.source?.index ?? -1, to: link.target?.index ?? -1, delay: link.delay })),
      agents.map(({ lookahead }) => lookahead),
    );
    this.upstream = links
      .map((link, i) => ({ link, distance: distances[i] }))
      .filter(({ distance }) => distance < Infinity)
      .sort((a, b) => a.distance - b.distance);
  }

  /**
   * No input reaches the agent before this tick, unless its own next output causes it.
   * `horizon` bounds what other hosts may still send. A result at or below the agent's next tick is not refined.
   */
  compute(horizon: number, limit: number): number {
    const { agent, clocks } = this;
    let safe = limit;
    for (const { link, distance } of this.upstream) {
      const { source, delay } = link;
      let linkTime = link.first?.tick ?? (link.held?.tick ?? Infinity) + delay;
      if (source === undefined) linkTime = Math.min(linkTime, horizon);
      else if (source !== agent) linkTime = Math.min(linkTime, clocks.earliestOutput(source.index) + delay);
      safe = Math.min(safe, linkTime + distance);
      if (safe <= clocks.tick(agent.index)) break;
    }
    return safe;
  }
}

import type { Agent } from './agent.js';
import type { Alarms } from './alarms.js';
import type { Clocks } from './clocks.js';
import type { Instant } from './instant.js';
import type { Stages } from './stages.js';

/** The agents that wait for their inputs: each event of theirs begins a round of their stage. */
export class WaitingAgents {
  /** By agent: how many inputs it had taken when it last settled. */
  private readonly inputsTaken: Float64Array;
  /** Those that have had a late input. One that answers it with another event iterates, and misses nothing. */
  private readonly seenLate = new Set<number>();

  constructor(
    private readonly agents: readonly Agent[],
    private readonly stages: Stages,
    private readonly clocks: Clocks,
    private readonly alarms: Alarms,
  ) {
    this.inputsTaken = new Float64Array(agents.length);
  }

  /** Called when an agent has given its next event. */
  postpone(agent: number, now: Instant): void {
    const { stages, clocks } = this;
    const { stage } = this.agents[agent];
    if (stage === 0) return;
    clocks.set(agent, clocks.tick(agent), stages.nextRound(stage, clocks.microstep(agent)));

    const { externalEvents } = clocks.counts(agent);
    const isLate = externalEvents > this.inputsTaken[agent] && now.microstep >= stages.nextRound(stage, 0);
    this.inputsTaken[agent] = externalEvents;
    if (!isLate || this.seenLate.has(agent)) return;
    this.seenLate.add(agent);
    if (clocks.tick(agent) > now.tick) this.alarms.lateInput(this.agents[agent], now.tick);
  }
}

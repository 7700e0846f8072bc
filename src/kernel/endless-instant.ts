import { RunError } from '../protocol/errors.js';
import type { Agent } from './agent.js';
import type { Instant } from './instant.js';
import type { Stages } from './stages.js';

/** How many microsteps before the limit are watched. */
const WATCHED_MICROSTEPS = 100;
const MOST_NAMES = 10;

/** Stops an instant that has too many microsteps, and names the models that keep it going. */
export class EndlessInstantWatch {
  /** The first microstep that it needs to see. */
  readonly from: number;
  private readonly restless = new Set<number>();
  private tick = NaN;

  constructor(
    private readonly agents: readonly Agent[],
    private readonly stages: Stages,
  ) {
    this.from = stages.maxMicrosteps - WATCHED_MICROSTEPS;
  }

  see({ tick, microstep }: Instant, due: Int32Array, dueCount: number): void {
    const { restless, stages } = this;
    const { maxMicrosteps, maxRounds } = stages;
    const left = Math.min(maxMicrosteps - stages.stepOf(microstep), maxRounds - stages.roundOf(microstep));
    if (left > WATCHED_MICROSTEPS) return;
    if (tick !== this.tick) restless.clear();
    this.tick = tick;
    for (let i = 0; i < dueCount; i++) restless.add(due[i]);
    if (left > 0 || dueCount === 0) return;
    const names = [...restless].sort((a, b) => a - b).map((agent) => `"${this.agents[agent].name}"`);
    const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
    const shown = names.slice(0, MOST_NAMES).join(', ') + more;
    throw new RunError(`time stands still: after ${maxMicrosteps} microsteps, events keep coming from ${shown}`, {
      hint: 'Give a link of the cycle a delay, or emit only when a value changes. If it does end, raise maxMicrosteps.',
    });
  }
}

import { RunError } from '../protocol/errors.js';
import type { Agent } from './agent.js';

/** How many microsteps before the limit are watched. */
const WATCHED_MICROSTEPS = 100;
const MOST_NAMES = 10;

/** Stops an instant that has too many microsteps, and names the models that keep it going. */
export class EndlessInstantWatch {
  /** The first microstep that it needs to see. */
  readonly from: number;
  private readonly restless = new Set<number>();

  constructor(
    private readonly agents: readonly Agent[],
    private readonly maxMicrosteps: number,
  ) {
    this.from = maxMicrosteps - WATCHED_MICROSTEPS;
  }

  see(microstep: number, due: Int32Array): void {
    const { restless, maxMicrosteps } = this;
    if (microstep === Math.max(this.from, 0)) restless.clear();
    for (const agent of due) restless.add(agent);
    if (microstep < maxMicrosteps || due.length === 0) return;
    const names = [...restless].sort((a, b) => a - b).map((agent) => `"${this.agents[agent].name}"`);
    const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
    const shown = names.slice(0, MOST_NAMES).join(', ') + more;
    throw new RunError(`time stands still: after ${maxMicrosteps} microsteps, events keep coming from ${shown}`, {
      hint: 'Give a link of the cycle a delay, or emit only when a value changes. If it does end, raise maxMicrosteps.',
    });
  }
}

import { isBefore, NEVER } from '../../kernel/instant.js';
import type { Kernel } from '../../kernel/kernel.js';
import { toTime } from '../../protocol/time.js';
import type { Federation } from '../../distribution/federation.js';

const FIRST_NOTE_SECONDS = 5;
const NEXT_NOTE_SECONDS = 60;

/** Says who waits for whom, and at what time, when a host has stood still for a while. */
export class StallWatch {
  private last = NEVER;
  private since = 0;
  private patience = FIRST_NOTE_SECONDS;

  constructor(
    private readonly kernel: Kernel,
    private readonly federation: Federation | undefined,
    private readonly ticksPerSecond: number,
  ) {}

  /** Call it now and then. */
  note(): string | undefined {
    const { kernel, federation } = this;
    const instant = federation?.exchange?.progress ?? kernel.nextInstant;
    const now = performance.now() / 1000;
    const isHeld = federation?.exchange?.isAtLimit ?? kernel.hasReachedLimit;
    if (isHeld || isBefore(instant, this.last) || isBefore(this.last, instant))
      [this.last, this.since, this.patience] = [instant, now, FIRST_NOTE_SECONDS];
    if (now - this.since < this.patience || instant.tick === Infinity) return undefined;
    this.patience += NEXT_NOTE_SECONDS;

    const awaited = kernel.workingAgents.map(({ name }) => `model "${name}"`);
    const obstacle = federation?.exchange?.obstacle;
    if (obstacle)
      awaited.push(
        `${federation!.titleOf(obstacle.host)}, which ${obstacle.isBehind ? 'is behind' : 'may still send it an event'}`,
      );
    if (awaited.length === 0) return undefined;
    const time = toTime(instant.tick, this.ticksPerSecond);
    return `${federation?.titleOf() ?? 'the run'} is at ${time} s and has waited ${Math.round(now - this.since)} s for ${awaited.join(', ')}`;
  }
}

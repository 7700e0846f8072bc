import { NEVER, type Instant } from '../kernel/instant.js';
import { encodeMessage } from '../transport/host-messages.js';
import type { Network } from '../transport/network.js';

export interface BarrierSettings {
  network: Network;
  self: number;
  others: readonly number[];
}

/**
 * Keeps the hosts of a stepped run together. The leader names a limit, before which all may run. Each follower answers
 * when it has done everything before it, with the tick of its next event. A run in one go has no leader and no limit.
 */
export class Barrier {
  limit: Instant = NEVER;
  private leader: number | undefined;
  private hasAnswered = true;
  private awaited = 0;
  private othersNextTick = Infinity;
  /** By link: the ticks at which this host's events arrive elsewhere. The receiver may answer before it has them. */
  private readonly arrivals = new Map<number, number[]>();

  constructor(private readonly settings: BarrierSettings) {}

  get isLeader(): boolean {
    return this.leader === this.settings.self;
  }

  /** On the leader: whether all the others are at the limit. */
  get haveAllAnswered(): boolean {
    return this.isLeader && this.awaited === 0;
  }

  /** Nothing runs until the leader allows it, which it may have done already. */
  follow(leader: number, start: Instant): void {
    this.leader = leader;
    if (this.hasAnswered) this.limit = start;
  }

  /** Only the leader has a say. */
  announce(limit: Instant): void {
    if (!this.isLeader) return;
    const { network, others } = this.settings;
    this.limit = limit;
    this.awaited = others.length;
    this.othersNextTick = Infinity;
    const frame = encodeMessage({ limit });
    for (const host of others) network.send(host, frame);
  }

  takeLimit(limit: Instant): void {
    this.limit = limit;
    this.hasAnswered = false;
  }

  /** This host is at the limit. */
  answer(ownNextTick: number): void {
    if (this.hasAnswered || this.leader === undefined) return;
    this.hasAnswered = true;
    this.settings.network.send(this.leader, encodeMessage({ reached: { nextTick: this.nextTick(ownNextTick) } }));
  }

  takeAnswer(nextTick: number): void {
    this.awaited--;
    this.othersNextTick = Math.min(this.othersNextTick, nextTick);
  }

  noteSent(link: number, arrivalTick: number): void {
    if (arrivalTick <= this.limit.tick) return;
    (this.arrivals.get(link) ?? this.arrivals.set(link, []).get(link))?.push(arrivalTick);
  }

  /** At the limit: the earliest event that this host knows of. */
  nextTick(ownNextTick: number): number {
    let next = Math.min(ownNextTick, this.othersNextTick);
    for (const ticks of this.arrivals.values()) {
      while (ticks[0] <= this.limit.tick) ticks.shift();
      next = Math.min(next, ticks[0] ?? Infinity);
    }
    return next;
  }
}

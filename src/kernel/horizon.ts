import type { Clocks } from './clocks.js';
import { distancesTo, type Edge } from './distances.js';
import { earlier, isBefore, NEVER, type Instant } from './instant.js';
import type { Link } from './link.js';

/** The whole simulation as every host knows it. Edges are in the order of the links. */
export interface Topology {
  edges: readonly Edge[];
  lookaheads: readonly number[];
  hostOf: readonly number[];
}

/** How soon events anywhere can reach one host. */
export class Approach {
  /** By link: the least ticks from an arrival on it to an arrival at the host. */
  private readonly distances: number[];
  private readonly entersHost: boolean[];
  /** The other hosts from which a path leads here. */
  readonly upstream: Set<number>;

  constructor(host: number, { edges, lookaheads, hostOf }: Topology) {
    const enters = ({ from, to }: Edge): boolean => hostOf[to] === host && hostOf[from] !== host;
    this.distances = distancesTo(enters, edges, lookaheads);
    this.entersHost = edges.map(enters);
    this.upstream = new Set(edges.filter((_, link) => this.isOnPath(link)).map(({ from }) => hostOf[from]));
    this.upstream.delete(host);
  }

  isOnPath(link: number): boolean {
    return this.distances[link] < Infinity;
  }

  /** The earliest arrival at the host that an arrival on this link can be or cause. */
  after(link: number, tick: number, microstep: number): Instant {
    const distance = this.distances[link];
    if (distance > 0) return { tick: tick + distance, microstep: 0 };
    return { tick, microstep: this.entersHost[link] ? microstep : microstep + 1 };
  }

  /** The earliest arrival at the host that another host's agents and mail can cause, with no further input. */
  linkTime(linksOnPath: readonly Link[], clocks: Clocks): Instant {
    let bound = NEVER;
    for (const { index, source, delay, first, held } of linksOnPath) {
      const reach = bound.tick - this.distances[index];
      if (first !== undefined && first.tick <= reach)
        bound = earlier(bound, this.after(index, first.tick, first.microstep));
      if (source === undefined) continue;
      if (held !== undefined)
        bound = earlier(bound, this.after(index, held.tick + delay, delay > 0 ? 0 : held.microstep + 1));
      const tick = clocks.earliestOutput(source.index) + delay;
      if (tick > reach) continue;
      // What an agent has emitted in this microstep is already on its way over a link that leaves its host.
      const hasPassed = clocks.isInvolved(source.index) && this.entersHost[index];
      const microstep = tick > clocks.tick(source.index) ? 0 : clocks.microstep(source.index) + (hasPassed ? 1 : 0);
      bound = earlier(bound, this.after(index, tick, microstep));
    }
    return bound;
  }
}

/** A batch of events on its way between two hosts, and the earliest arrival that it can cause at a third. */
export interface Flight {
  to: number;
  batch: number;
  arrival: Instant;
}

/**
 * One host's horizon: the earliest instant at which an event from another host may still arrive.
 *
 * Null messages that add one lookahead a round would creep. Here each host instead reports a link time that looks
 * along whole paths, from its own next events. That leaves out only events in flight between two hosts, so a sender
 * reports each batch too, and the batch counts until its receiver's report includes it. Reports from different
 * hosts may come in any order: a batch that is not known yet is still covered by its sender's older link time.
 */
export class Horizon {
  instant: Instant = NEVER;
  /** The host that sets the horizon. */
  holder = -1;
  private readonly linkTimes = new Map<number, Instant>();
  private flights: (Flight & { from: number })[] = [];
  /** For each host, how many batches from each host its last report includes. */
  private readonly received = new Map<number, readonly number[]>();

  constructor(upstream: Iterable<number>, start: Instant) {
    for (const host of upstream) this.linkTimes.set(host, start);
    this.recompute();
  }

  report(from: number, linkTime: Instant, flights: readonly Flight[], received: readonly number[]): void {
    if (!this.linkTimes.has(from)) return;
    this.linkTimes.set(from, linkTime);
    this.received.set(from, received);
    for (const { to, batch, arrival } of flights) this.flights.push({ from, to, batch, arrival });
    this.flights = this.flights.filter(({ from, to, batch }) => batch > (this.received.get(to)?.[from] ?? 0));
    this.recompute();
  }

  /** This host's own event can come back. It counts at once, before its batch has left. */
  addOwn(self: number, flight: Flight): void {
    const same = this.flights.findLast(({ from, to }) => from === self && to === flight.to);
    if (same?.batch === flight.batch) same.arrival = earlier(same.arrival, flight.arrival);
    else this.flights.push({ ...flight, from: self });
    this.lower(flight.arrival, flight.to);
  }

  private recompute(): void {
    this.instant = NEVER;
    for (const [host, linkTime] of this.linkTimes) this.lower(linkTime, host);
    for (const { arrival, to } of this.flights) this.lower(arrival, to);
  }

  private lower(instant: Instant, holder: number): void {
    if (!isBefore(instant, this.instant)) return;
    this.instant = instant;
    this.holder = holder;
  }
}

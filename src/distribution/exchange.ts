import { Approach, Horizon, type Flight, type Topology } from '../kernel/horizon.js';
import { earlier, isBefore, NEVER, type Instant } from '../kernel/instant.js';
import type { Kernel, Outcome, Runner } from '../kernel/kernel.js';
import type { Link } from '../kernel/link.js';
import type { Boundary, Recorder } from '../kernel/router.js';
import type { Value } from '../protocol/values.js';
import { fromWire, toWire } from '../protocol/wire-values.js';
import { encodeMessage, type Events, type Update } from '../transport/host-messages.js';
import type { Network } from '../transport/network.js';
import type { Barrier } from './barrier.js';
import { FlowControl } from './flow-control.js';
import { Merger, type Records } from './merger.js';

export interface ExchangeSettings {
  network: Network;
  self: number;
  hosts: number;
  gatherer: number;
  topology: Topology;
  links: readonly Link[];
  startTick: number;
  stopTick: number;
  /** Where the merged records go, on the gatherer. */
  output: Recorder | undefined;
  barrier: Barrier;
}

export type MakeKernel = (recorder: Recorder, boundary: Boundary) => Kernel;

/** What this host has for, and owes to, one host. The gatherer keeps its own records in its own. */
interface Counterpart {
  readonly host: number;
  readonly approach: Approach;
  /** This host's links from which a path leads there. */
  readonly linksOnPath: Link[];
  readonly flow: FlowControl;
  events: Records | undefined;
  records: Records | undefined;
  flights: Flight[];
  batchesSent: number;
  toldLinkTime: Instant | undefined;
  toldProgress: Instant | undefined;
  hasUntoldBatch: boolean;
}

/** What the gatherer counts for one of its own records, as if it had been sent. */
const BYTES_A_RECORD = 20;

const same = (a: Instant, b: Instant | undefined): boolean => a.tick === b?.tick && a.microstep === b.microstep;

/** A kernel's boundary in motion: batches of events, link times and records to and from the other hosts. */
export class Exchange implements Boundary, Recorder, Runner {
  readonly merger: Merger | undefined;
  readonly kernel: Kernel;
  private readonly view: Horizon;
  private readonly counterparts: Counterpart[];
  /** By host: how many batches of events have come from it. */
  private readonly received: number[];
  private lastFlush = 0;

  constructor(
    private readonly settings: ExchangeSettings,
    makeKernel: MakeKernel,
  ) {
    const { hosts, self, topology, links, startTick, output } = settings;
    const start = { tick: startTick, microstep: 0 };
    this.counterparts = Array.from({ length: hosts }, (_, host) => {
      const approach = new Approach(host, topology);
      const linksOnPath = host === self ? [] : links.filter(({ index }) => approach.isOnPath(index));
      return {
        host,
        approach,
        linksOnPath,
        flow: new FlowControl(),
        events: undefined,
        records: undefined,
        flights: [],
        batchesSent: 0,
        toldLinkTime: undefined,
        toldProgress: undefined,
        hasUntoldBatch: false,
      };
    });
    this.received = this.counterparts.map(() => 0);
    this.view = new Horizon(this.counterparts[self].approach.upstream, start);
    this.merger = output && new Merger(hosts, start, output);
    this.kernel = makeKernel(this, this);
  }

  get horizon(): Instant {
    return this.view.instant;
  }

  /** This host has done everything before this instant. */
  get progress(): Instant {
    return this.withinRun(earlier(this.kernel.nextInstant, this.horizon));
  }

  /** On the leader: whether all hosts are at the limit. */
  get hasReachedLimit(): boolean {
    return this.settings.barrier.haveAllAnswered && this.isAtLimit;
  }

  get isAtLimit(): boolean {
    const { limit } = this.settings.barrier;
    return limit.tick < Infinity && !isBefore(this.progress, limit);
  }

  get nextTick(): number {
    return this.settings.barrier.nextTick(this.kernel.nextTick);
  }

  holdAt(limit: Instant): void {
    this.settings.barrier.announce(limit);
  }

  /** Whether this host has recorded all that it ever will for an instant. */
  hasRecorded(instant: Instant): boolean {
    const { kernel } = this;
    return !isBefore(this.progress, instant) && (isBefore(instant, kernel.nextInstant) || kernel.hasFired);
  }

  /** The host that keeps this one from going on, if one does. */
  get obstacle(): { host: number; isBehind: boolean } | undefined {
    const slow = this.counterparts.find(({ flow }) => flow.isExhausted)?.host;
    if (slow !== undefined) return { host: slow === this.settings.self ? this.merger!.laggard : slow, isBehind: true };
    const isHeld = this.horizon.tick <= this.settings.stopTick && !isBefore(this.kernel.nextInstant, this.horizon);
    return isHeld ? { host: this.view.holder, isBehind: false } : undefined;
  }

  send({ index }: Link, tick: number, microstep: number, value: Value): void {
    const { topology, self, barrier } = this.settings;
    barrier.noteSent(index, tick);
    const target = this.counterparts[topology.hostOf[topology.edges[index].to]];
    append((target.events ??= newRecords()), index, tick, microstep, value);
    const { approach } = this.counterparts[self];
    if (!approach.isOnPath(index)) return;
    this.view.addOwn(self, {
      to: target.host,
      batch: target.batchesSent + 1,
      arrival: approach.after(index, tick, microstep),
    });
  }

  record(tick: number, microstep: number, channel: number, value: Value): void {
    append((this.counterparts[this.settings.gatherer].records ??= newRecords()), channel, tick, microstep, value);
  }

  /** Kernel.advance, with the exchanges around it. */
  advance(microsteps: number): Outcome {
    const { network, barrier } = this.settings;
    network.poll(false);
    this.kernel.holdAt(barrier.limit);
    const wasHeldBack = this.isHeldBack();
    const outcome = wasHeldBack ? 'waiting' : this.kernel.advance(microsteps);
    if (outcome === 'paused' && performance.now() - this.lastFlush < network.batchMilliseconds) return outcome;
    this.flush();
    if (this.isAtLimit) barrier.answer(this.kernel.nextTick);
    if (outcome !== 'waiting' || this.hasReachedLimit) return outcome;
    const mayGoOn = (wasHeldBack && !this.isHeldBack()) || network.poll(this.kernel.workingAgents.length === 0);
    return mayGoOn ? 'paused' : 'waiting';
  }

  take(
    from: number,
    { events, records, linkTime, flights, received, progress, consumed }: Update,
    bytes: number,
  ): void {
    if (events) {
      const { keys, ticks, microsteps, values } = events;
      for (let i = 0; i < keys.length; i++) this.kernel.post(keys[i], ticks[i], microsteps[i], fromWire(values[i]));
      this.received[from]++;
      for (const counterpart of this.counterparts) counterpart.hasUntoldBatch = true;
    }
    this.view.report(from, linkTime, flights, received);
    this.merger?.add(
      from,
      records ? { ...records, values: records.values.map((value) => fromWire(value)) } : undefined,
      progress,
    );
    const { flow } = this.counterparts[from];
    flow.confirm(consumed);
    if (events || records) flow.noteArrival(bytes, progress);
  }

  /** Tells each host what has changed for it. */
  flush(): void {
    const { merger, progress } = this;
    const own = this.counterparts[this.settings.self];
    if (merger) {
      const bytes = (own.records?.keys.length ?? 0) * BYTES_A_RECORD;
      merger.add(own.host, own.records, progress);
      own.records = undefined;
      own.flow.spend(bytes);
      if (bytes > 0) own.flow.noteArrival(bytes, progress);
      merger.release();
      this.settings.output!.reach?.(merger.watermark.tick);
      own.flow.consumeUpTo(merger.watermark);
      own.flow.confirm(own.flow.report());
    }
    for (const counterpart of this.counterparts) if (counterpart.events) this.announceBatch(counterpart);
    for (const counterpart of this.counterparts) if (counterpart !== own) this.update(counterpart, progress);
    this.lastFlush = performance.now();
  }

  private isHeldBack(): boolean {
    return this.counterparts.some(({ flow }) => flow.isExhausted);
  }

  private announceBatch(target: Counterpart): void {
    const { keys, ticks, microsteps } = target.events!;
    const batch = ++target.batchesSent;
    for (const { host, approach, linksOnPath, flights } of this.counterparts) {
      if (host === target.host || linksOnPath.length === 0) continue;
      let arrival = NEVER;
      for (let i = 0; i < keys.length; i++)
        arrival = earlier(arrival, approach.after(keys[i], ticks[i], microsteps[i]));
      if (arrival.tick <= this.settings.stopTick) flights.push({ to: target.host, batch, arrival });
    }
  }

  private update(counterpart: Counterpart, progress: Instant): void {
    const { host, approach, linksOnPath, flow, events, records, flights } = counterpart;
    const linkTime = this.withinRun(approach.linkTime(linksOnPath, this.kernel.clocks));
    const owesReceipt = flow.consumeUpTo(this.merger?.watermark ?? progress);
    const owesLinkTime =
      linksOnPath.length > 0 &&
      (counterpart.hasUntoldBatch || flights.length > 0 || !same(linkTime, counterpart.toldLinkTime));
    const owesProgress = host === this.settings.gatherer && !same(progress, counterpart.toldProgress);
    if (!events && !records && !owesReceipt && !owesLinkTime && !owesProgress) return;
    const { received } = this;
    const update = {
      events: eventsToWire(events),
      records: eventsToWire(records),
      linkTime,
      flights,
      received,
      progress,
      consumed: flow.report(),
    };
    const frame = encodeMessage({ update });
    this.settings.network.send(host, frame);
    if (events || records) flow.spend(contentBytes(frame));
    Object.assign(counterpart, {
      events: undefined,
      records: undefined,
      flights: [],
      toldLinkTime: linkTime,
      toldProgress: progress,
      hasUntoldBatch: false,
    });
  }

  private withinRun(instant: Instant): Instant {
    return instant.tick > this.settings.stopTick ? NEVER : instant;
  }
}

function newRecords(): Records {
  return { keys: [], ticks: [], microsteps: [], values: [] };
}

function append(
  { keys, ticks, microsteps, values }: Records,
  key: number,
  tick: number,
  microstep: number,
  value: Value,
): void {
  keys.push(key);
  ticks.push(tick);
  microsteps.push(microstep);
  values.push(value);
}

function eventsToWire(records: Records | undefined): Events | undefined {
  return records && { ...records, values: records.values.map(toWire) };
}

/** As the receiver counts them: without the length in front. */
function contentBytes(frame: Uint8Array): number {
  return frame.length - frame.findIndex((byte) => byte < 0x80) - 1;
}

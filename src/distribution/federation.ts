import { isBefore, type Instant } from '../kernel/instant.js';
import type { Runner } from '../kernel/kernel.js';
import type { Link } from '../kernel/link.js';
import type { Recorder } from '../kernel/router.js';
import { decodeResponse, encodeResponse } from '../protocol/codec.js';
import { checkDescription, type CheckedDescription } from '../protocol/description.js';
import {
  errorFromData,
  errorToData,
  inContext,
  InputError,
  toSimgateError,
  type SimgateError,
} from '../protocol/errors.js';
import { FrameReader } from '../protocol/framing.js';
import { PROTOCOL_VERSION } from '../protocol/plugin.js';
import type { Tally } from '../results/summary.js';
import type { Plan } from '../scenario/plan.js';
import type { Wiring } from '../scenario/wiring.js';
import {
  decodeMessage,
  encodeMessage,
  type End,
  type Hello,
  type HostMessage,
  type Update,
} from '../transport/host-messages.js';
import type { Network } from '../transport/network.js';
import { Interruption, withinMilliseconds, type Cancellation } from '../run/cancellation.js';
import { leadersOf } from '../run/systems/fold.js';
import type { Offers, SystemPlan } from '../run/systems/form.js';
import type { Messages } from '../run/log.js';
import { Barrier } from './barrier.js';
import { Exchange, type MakeKernel } from './exchange.js';
import { MemberRelay } from './member-relay.js';

/** What a host would like to do for all. The first that asks gets to. */
export interface Role {
  wantsResults: boolean;
  /** It steps the run, or keeps it to the wall clock. */
  wantsLead: boolean;
}

export interface FederationSettings extends Role {
  plan: Plan;
  network: Network;
  /** How messages name each host, such as `host "a"`. */
  titles: readonly string[];
  hostOf: readonly number[];
  self: number;
  /** Hosts on other machines are named in their errors, and each waits to hear how the whole run ended. */
  isAcrossMachines: boolean;
  files: Record<string, string>;
  cancellation: Cancellation;
  messages: Messages;
}

/** After a failure elsewhere, hosts that are behind get this long to catch up, so that the rows up to it are whole. */
const CATCH_UP_MILLISECONDS = 2000;
/** How long a run that has failed waits for the others' last rows. */
const FAREWELL_MILLISECONDS = 4000;

/** One host's dealings with the others over a whole run: greet, exchange, end. */
export class Federation {
  readonly relay: MemberRelay;
  /** Once the run has begun. */
  exchange: Exchange | undefined;
  /** Once the hosts have met: the title of the one that gathers the results, if that is another. */
  resultsElsewhere: string | undefined;
  private gatherer = 0;
  private readonly barrier: Barrier;
  private readonly offers = new Map<number, string>();
  private readonly hellos = new Map<number, Hello>();
  /** A host that is lost has ended with null. */
  private readonly ends = new Map<number, End | null>();
  private readonly earlyUpdates: [from: number, update: Update, bytes: number][] = [];
  private failureAhead: { instant: Instant; reason: unknown } | undefined;
  /** Reasons that other hosts gave, as opposed to those that arose here. */
  private readonly hearsay = new Set<unknown>();
  private isRunning = false;
  private onChange: () => void = () => {};

  constructor(private readonly settings: FederationSettings) {
    const { titles, network, self, cancellation } = settings;
    this.barrier = new Barrier({ network, self, others: this.others });
    this.relay = new MemberRelay(settings);
    const readers = titles.map((_, host) => new FrameReader((frame) => this.receive(host, frame), Infinity));
    network.listen({
      onData: (host, chunk) => {
        cancellation.attempt(() => readers[host].push(chunk));
        this.onChange();
      },
      onLost: (error, host) => this.lose(error, host),
    });
  }

  get isLeader(): boolean {
    return this.barrier.isLeader;
  }

  private get isGatherer(): boolean {
    return this.gatherer === this.settings.self;
  }

  titleOf(host = this.settings.self): string {
    return this.settings.titles[host];
  }

  /** The models whose agents are on this host. */
  ownModels(systems: readonly SystemPlan[]): number[] {
    return this.hostsOfAgents(systems).flatMap((host, model) => (host === this.settings.self ? model : []));
  }

  /** Trades what this host's models offer to continuous systems for what all do. */
  async tradeOffers(own: Offers): Promise<Offers> {
    const { self, titles, cancellation } = this.settings;
    const offers = JSON.stringify([...own]);
    this.offers.set(self, offers);
    this.tellAll({ offers });
    await cancellation.unless(this.until(() => this.offers.size === titles.length));
    return new Map([...this.offers.values()].flatMap((text) => JSON.parse(text)));
  }

  /** Trades this host's descriptions for those of all models. */
  async greet(own: readonly CheckedDescription[], systems: readonly SystemPlan[]): Promise<CheckedDescription[]> {
    const { plan, self, titles, wantsResults, wantsLead, files, cancellation } = this.settings;
    const descriptions = own.map((description) =>
      encodeResponse({
        description: { ...description, version: PROTOCOL_VERSION, canRunAhead: false },
        outputs: [],
        warnings: [],
      }),
    );
    const hello = { descriptions, wantsResults, wantsLead, files };
    this.hellos.set(self, hello);
    this.tellAll({ hello });
    await cancellation.unless(this.until(() => this.hellos.size === titles.length));

    const decoded = titles.map((title, host) => {
      const hello = this.hellos.get(host)!;
      const differing = Object.keys(hello.files).find(
        (name) => Object.hasOwn(files, name) && files[name] !== hello.files[name],
      );
      if (differing)
        throw new InputError(`${differing} differs from the copy on ${title}`, {
          hint: 'Give every host the same files.',
        });
      const found: CheckedDescription[] = [];
      const reader = new FrameReader((frame) => found.push(checkDescription(decodeResponse(frame).description)));
      for (const frame of hello.descriptions) reader.push(Buffer.from(frame));
      return found.reverse();
    });
    const firstThat = (wish: keyof Role): number => titles.findIndex((_, host) => this.hellos.get(host)?.[wish]);
    const leader = firstThat('wantsLead');
    if (leader >= 0) this.barrier.follow(leader, { tick: plan.startTick, microstep: 0 });
    this.gatherer = this.hellos.get(leader)?.wantsResults ? leader : Math.max(0, firstThat('wantsResults'));
    if (!this.isGatherer) this.resultsElsewhere = titles[this.gatherer];
    return this.hostsOfAgents(systems).map((host) => decoded[host].pop()!);
  }

  openExchange(
    wiring: Wiring,
    systems: readonly SystemPlan[],
    links: readonly Link[],
    output: Recorder | undefined,
    makeKernel: MakeKernel,
  ): Exchange {
    const { plan, network, self, titles } = this.settings;
    const hostOf = this.hostsOfAgents(systems);
    const leaders = leadersOf(plan, systems);
    const lookaheads = [...wiring.lookaheads];
    for (const { members } of systems) lookaheads[members[0]] = 0;
    const edges = wiring.links.map(({ plan: { from, to }, delayTicks }) => ({
      from: leaders[from.model],
      to: leaders[to.model],
      delay: delayTicks,
    }));
    const topology = { edges, lookaheads, hostOf };
    const { startTick, stopTick } = plan;
    const { gatherer, barrier } = this;
    const hosts = titles.length;
    const settings = { network, self, hosts, gatherer, topology, links, startTick, stopTick, output, barrier };
    return new Exchange(settings, makeKernel);
  }

  begin(exchange: Exchange, wake: () => void): void {
    this.exchange = exchange;
    this.isRunning = true;
    this.onChange = wake;
    for (const update of this.earlyUpdates.splice(0))
      this.settings.cancellation.attempt(() => exchange.take(...update));
  }

  /** The same runner, which stops once it has caught up with a failure on another host. */
  watch(runner: Runner): Pick<Runner, 'advance'> {
    const { cancellation } = this.settings;
    return {
      advance: (microsteps) => {
        const outcome = runner.advance(microsteps);
        const { failureAhead, exchange } = this;
        if (failureAhead && exchange?.hasRecorded(failureAhead.instant)) cancellation.cancel(failureAhead.reason);
        return cancellation.isCancelled ? 'waiting' : outcome;
      },
    };
  }

  /** The gatherer goes on merging after its own models are done, until the others are. */
  async outlastOthers(): Promise<void> {
    this.isRunning = false;
    if (this.isGatherer) await this.settings.cancellation.unless(this.until(() => this.haveOthersEnded()));
    if (this.failureAhead) throw this.failureAhead.reason;
  }

  notify(text: string, model: string | undefined, isWarning: boolean): void {
    if (!this.isGatherer)
      this.settings.network.send(this.gatherer, encodeMessage({ notice: { text, model, isWarning } }));
  }

  /** Tells the others how this host ended, hears how they did, and agrees on the earliest failure. */
  async end(tally: Tally | undefined, failedAt: Instant | undefined): Promise<Tally[]> {
    const { self, cancellation, isAcrossMachines } = this.settings;
    this.isRunning = false;
    cancellation.attempt(() => this.exchange?.flush());
    const isOwn = cancellation.isCancelled && !this.hearsay.has(cancellation.reason);
    const interrupted = cancellation.reason instanceof Interruption;
    const failure = isOwn && !interrupted ? errorToData(toSimgateError(cancellation.reason)) : undefined;
    const end: End = { tally, failure, interrupted: isOwn && interrupted, failedAt: failure && failedAt };
    this.tellAll({ end });
    if (this.isGatherer || isAcrossMachines) {
      const allEnded = this.until(() => this.haveOthersEnded());
      await cancellation
        .unless(allEnded)
        .catch(() => withinMilliseconds(allEnded, this.exchange ? FAREWELL_MILLISECONDS : 0));
    }
    this.ends.set(self, end);
    const [earliest] = [...this.ends]
      .flatMap(([host, end]) => (end?.failedAt ? [{ host, end, at: end.failedAt }] : []))
      .sort((a, b) => a.at.tick - b.at.tick || a.at.microstep - b.at.microstep || a.host - b.host);
    if (earliest && earliest.host !== self) cancellation.reason = this.reasonOf(earliest.host, earliest.end);
    const merger = this.exchange?.merger;
    // As on one host, the microstep of a failure keeps what it had emitted.
    if (merger && earliest && !isBefore(merger.watermark, earliest.at)) {
      cancellation.attempt(() => merger.release({ tick: earliest.at.tick, microstep: earliest.at.microstep + 1 }));
    }
    return [...this.ends.values()].flatMap((end) => end?.tally ?? []);
  }

  close(): Promise<void> {
    return this.settings.network.close();
  }

  /** How far the results are whole. */
  get reached(): Instant | undefined {
    return this.exchange?.merger?.watermark ?? this.exchange?.progress;
  }

  /** By model. A system's agent is on the host of its anchor, wherever its other members are. */
  private hostsOfAgents(systems: readonly SystemPlan[]): number[] {
    const hostOf = [...this.settings.hostOf];
    for (const { members, anchor } of systems) for (const member of members) hostOf[member] = hostOf[anchor];
    return hostOf;
  }

  private receive(from: number, frame: Buffer): void {
    const { hello, update, notice, end, offers, member, limit, reached } = decodeMessage(frame);
    if (member) return this.relay.receive(from, member);
    if (limit) this.barrier.takeLimit(limit);
    if (reached) this.barrier.takeAnswer(reached.nextTick);
    if (offers) this.offers.set(from, offers);
    if (hello) this.hellos.set(from, hello);
    if (notice) this.settings.messages[notice.isWarning ? 'warn' : 'log'](notice.text, notice.model ?? undefined);
    if (end) this.noteEnd(from, end);
    if (!update) return;
    if (!this.exchange) return void this.earlyUpdates.push([from, update, frame.length]);
    this.exchange.take(from, update, frame.length);
    if (!this.isRunning) this.exchange.flush();
  }

  private noteEnd(from: number, end: End): void {
    const { cancellation } = this.settings;
    this.ends.set(from, end);
    if (!end.failure && !end.interrupted) return;
    const reason = this.reasonOf(from, end);
    this.hearsay.add(reason);
    if (!end.failedAt || !this.isRunning) return cancellation.cancel(reason);
    if (!this.failureAhead || isBefore(end.failedAt, this.failureAhead.instant))
      this.failureAhead = { instant: end.failedAt, reason };
    setTimeout(cancellation.cancel, CATCH_UP_MILLISECONDS, reason).unref();
  }

  private reasonOf(host: number, { failure }: End): unknown {
    if (!failure) return new Interruption(this.settings.isAcrossMachines ? this.titleOf(host) : undefined);
    const error = errorFromData(failure);
    return this.settings.isAcrossMachines ? inContext(this.titleOf(host), error) : error;
  }

  private lose(error: SimgateError, host: number | undefined): void {
    const lost = (host === undefined ? this.others : [host]).filter((other) => !this.ends.has(other));
    for (const other of lost) this.ends.set(other, null);
    if (lost.length > 0) this.settings.cancellation.cancel(error);
    this.onChange();
  }

  private get others(): number[] {
    return [...this.settings.titles.keys()].filter((host) => host !== this.settings.self);
  }

  private haveOthersEnded(): boolean {
    return this.others.every((host) => this.ends.has(host));
  }

  private tellAll(message: HostMessage): void {
    const frame = encodeMessage(message);
    for (const host of this.others) this.settings.network.send(host, frame);
  }

  private until(condition: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      this.onChange = () => condition() && resolve();
      this.onChange();
    });
  }
}

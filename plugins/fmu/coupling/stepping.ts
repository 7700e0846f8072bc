import type { Cluster } from './cluster.js';
import type { Connection } from './connection.js';
import type { Feed } from './feed.js';
import type { Member, SteppedMember } from './member.js';
import { countsCalls, type Probing, type Unit } from './probe.js';
import { Responses } from './responses.js';
import type { Settler } from './settler.js';
import { Stability } from './stability.js';
import { StairWatch } from './stair-watch.js';
import type { Wave } from './wave.js';

/** What the parts of a sweep share: one unit's step, the agreement of all inputs at its end, and its errors. */
export class Stepping {
  readonly stability: Stability;
  /** Of the predictions in the present step. */
  highestOrder = 0;
  private readonly responses = new Responses();
  private readonly watches = new Map<SteppedMember, StairWatch>();
  private readonly members: readonly Member[];
  private readonly feedsByUnit: Map<Unit, Feed[]>;

  /** `units` are in the order in which they step. */
  constructor(
    units: readonly Unit[],
    readonly feeds: readonly Feed[],
    private readonly settler: Settler,
    longestStep: number,
    private readonly threads: number,
  ) {
    const byConnection = new Map(feeds.map((feed) => [feed.connection, feed]));
    const feedsOf = ({ inputs }: Member): Feed[] => inputs.flatMap((input) => byConnection.get(input) ?? []);
    this.members = units.flatMap(({ members }) => members);
    this.feedsByUnit = new Map(units.map((unit) => [unit, unit.members.flatMap(feedsOf)]));
    const cycles = units.map((unit) => [unit, this.feedsOf(unit).filter(({ isInCycle }) => isInCycle)] as const);
    this.stability = new Stability(new Map(cycles.filter(([, own]) => own.length > 0)), longestStep);
  }

  feedsOf(unit: Unit): Feed[] {
    return this.feedsByUnit.get(unit)!;
  }

  /** Gives a cluster its inputs for a step. */
  supply(cluster: Cluster, from: number, to: number): void {
    const feeds = this.feedsOf(cluster);
    if (feeds.length === 0) return;
    if (!cluster.integration.hasCrossed) this.responses.measure(cluster, feeds, from, to);
    for (const feed of feeds) feed.give(from, to, this.highestOrder);
    cluster.integration.restart(from);
  }

  /** Steps toward a tick, and reads the taps where the member then stands. Unless `isFinal`, that may be short of it. */
  step(member: SteppedMember, from: number, to: number, isFinal: boolean): void {
    this.finishStep(member, from, to, isFinal, this.prepareStep(member, from, to));
  }

  /** As `step` for each member of a wave. `targetOf` gives undefined for one that stays where it is. */
  stepWave(wave: Wave, from: number, isFinal: boolean, targetOf: (member: SteppedMember) => number | undefined): void {
    const mayShare = this.threads > 1 && wave.members.length > 1;
    const began = mayShare ? performance.now() : 0;
    const started: [member: SteppedMember, to: number, probing: Probing | undefined][] = [];
    for (const member of wave.members) {
      const to = targetOf(member);
      if (to === undefined) continue;
      if (mayShare && wave.isHeavy) started.push([member, to, this.startAside(member, from, to, isFinal)]);
      else this.step(member, from, to, isFinal);
    }
    for (const [member, to, probing] of started) this.finishStep(member, from, to, isFinal, probing);
    if (mayShare) wave.noteDuration(performance.now() - began);
  }

  private prepareStep(member: SteppedMember, from: number, to: number): Probing | undefined {
    const feeds = this.feedsOf(member);
    member.attend();
    const probing = this.responses.measure(member, feeds, from, to);
    for (const feed of feeds) feed.give(from, to, this.highestOrder, probing);
    this.watchOf(member).beforeStep(from, to);
    return probing;
  }

  private startAside(member: SteppedMember, from: number, to: number, isFinal: boolean): Probing | undefined {
    const { driver } = member;
    const probing = this.prepareStep(member, from, to);
    if (!driver.mayStep || driver.tick >= to) return probing;
    if (isFinal) driver.save();
    driver.startAside(to, this.threads);
    return probing;
  }

  private finishStep(member: SteppedMember, from: number, to: number, isFinal: boolean, probing?: Probing): void {
    const { driver, frame } = member;
    member.attend();
    const hasStepped = driver.finishAside();
    // A probe or the first half may have met the FMU's end.
    if (isFinal || (!hasStepped && !driver.mayStep && driver.tick === from)) driver.commit(to);
    else if (!hasStepped && driver.mayStep) driver.stepOn(to);
    if (!driver.isReadable) return;
    member.isStale = member.hasStaleOutputs = false;
    member.readTaps();
    if (probing && countsCalls(probing, member.reading)) {
      frame.context.warn(
        'it moves as far in a short step as in a long one, like a sampled controller; give it "sampleInputs: true"',
      );
    }
    // The outputs that follow an input must show its last value, and not its mean over the step.
    if (!frame.hasFixedStep)
      for (const { connection } of this.feedsOf(member)) this.showEnd(connection, from, driver.tick);
    // So must those that follow a table.
    member.isStale ||= member.inputDegree === 0 && frame.inputs.continuous.varying && frame.table !== undefined;
    member.refresh();
    this.responses.concludeStep(member);
    this.watchOf(member).afterStep();
    member.record(driver.tick);
  }

  /** Makes the inputs of the members that stand at this tick agree with their sources. */
  settle(tick: number): void {
    this.settler.settle(tick, this.highestOrder);
    for (const member of this.members) {
      if (!member.standsAt(tick)) continue;
      if (tick === member.frame.timeline.pointTick) member.refreshOutputs();
      else member.refresh();
      member.record(tick);
    }
  }

  /** Counts a step that has been taken for good, and returns its largest error. */
  account(from: number, to: number): number {
    const { stability, responses } = this;
    const rateError = stability.rateError(to - from);
    let largest = 0;
    for (const feed of this.feeds) largest = Math.max(largest, feed.account(from, to, this.highestOrder, rateError));
    responses.countStep();
    if (responses.hasNews) stability.review();
    responses.hasNews = false;
    return largest;
  }

  private watchOf(member: SteppedMember): StairWatch {
    if (!this.watches.has(member)) this.watches.set(member, new StairWatch(member));
    return this.watches.get(member)!;
  }

  private showEnd(connection: Connection, from: number, tick: number): void {
    if (connection.reachesTaps) connection.correct(connection.over(from, tick, this.highestOrder).end);
  }
}

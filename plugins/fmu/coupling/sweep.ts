import { exploreTicksOf } from '../cosim/explorer.js';
import type { Method } from '../model/frame.js';
import type { Cluster } from './cluster.js';
import type { SteppedMember } from './member.js';
import { Scouts } from './scouts.js';
import type { StepRule } from './step-rules.js';
import type { Stepping } from './stepping.js';
import type { Wave } from './wave.js';

/** The members by their roles, each list in the order of their dependencies. */
interface Ranks {
  leaders: Wave[];
  scouts: Wave[];
  clusters: Cluster[];
  followers: Wave[];
}

/**
 * Moves a system whose members each take a step of their own, one after another (Gauss-Seidel). Over a step, an input is
 * interpolated if its sources have stepped before it, and predicted from their history if not. At the step's end all
 * inputs are made to agree with their sources, and each is charged with the difference.
 *
 * The members of a wave do not depend on each other's steps, and so may take them on several threads.
 *
 * Leaders, scouts and solvers step in `lookAhead`, and any of them may shorten the step. Followers step in `advance`.
 */
export class Sweep implements Method {
  private readonly scouts?: Scouts;
  private readonly exploreTicks: number;
  private now: number;
  /** The end of the step in progress. */
  private target?: number;
  /** By cluster, how far it has looked ahead in that step. */
  private readonly reached = new Map<Cluster, number>();

  constructor(
    private readonly ranks: Ranks,
    private readonly stepping: Stepping,
    private readonly rule: StepRule,
    start: number,
  ) {
    const { scouts, followers } = ranks;
    this.now = start;
    this.scouts = scouts.length > 0 ? new Scouts(scouts, stepping, rule, start) : undefined;
    const looks = [...scouts, ...followers].flatMap(({ members }) => members).map(({ frame }) => exploreTicksOf(frame));
    this.exploreTicks = looks.reduce((least, ticks) => Math.min(least, ticks), Infinity);
  }

  lookAhead(limit: number): number {
    const target = (this.target ??= this.begin(limit));
    let first = target;
    for (const cluster of this.ranks.clusters) {
      if (!this.reached.has(cluster)) this.reached.set(cluster, cluster.lookAhead(target, target));
      first = Math.min(first, this.reached.get(cluster)!);
    }
    return first;
  }

  /** If only solvers have paused at this tick, lets them go on, so that the other members need not stop. */
  skips(tick: number): boolean {
    if (tick === this.target) return false;
    for (const [cluster, reached] of this.reached) {
      if (reached !== tick) continue;
      if (!cluster.pass(tick)) return false;
      this.reached.delete(cluster);
    }
    return true;
  }

  advance(tick: number): void {
    const { now, stepping, ranks } = this;
    if (this.target === undefined) return;
    this.target = undefined;
    this.reached.clear();
    for (const { members } of ranks.leaders)
      for (const leader of members) if (leader.driver.tick === tick) this.arrive(leader);
    this.scouts?.commit(tick);
    for (const cluster of ranks.clusters) {
      cluster.advance(tick);
      for (const member of cluster.members) if (!member.hasEnded) member.record(tick);
    }
    const targetOf = ({ hasEnded, frame }: SteppedMember): number | undefined =>
      !hasEnded && (!frame.hasFixedStep || frame.timeline.pointTick === tick) ? tick : undefined;
    if (tick > now) for (const wave of ranks.followers) stepping.stepWave(wave, now, true, targetOf);
    for (const cluster of ranks.clusters) {
      if (cluster.integration.hasCrossed) for (const feed of stepping.feedsOf(cluster)) feed.keep(tick);
    }
    stepping.settle(tick);
    if (tick > now) this.rule.note(tick - now, stepping.account(now, tick));
    this.now = tick;
  }

  restart(tick: number): void {
    this.rule.restart(tick);
  }

  /** Returns the end of the step. */
  private begin(limit: number): number {
    const { now, stepping, ranks } = this;
    const { stability } = stepping;
    for (const feed of stepping.feeds) feed.latch(now, stepping.highestOrder);
    let target = this.rule.next(now, Math.min(limit, now + this.exploreTicks), stability.steps);
    stepping.highestOrder = stability.highestOrder(target - now);
    for (const wave of ranks.leaders) target = this.lead(wave, target);
    if (this.scouts) target = this.scouts.explore(target);
    for (const cluster of ranks.clusters) stepping.supply(cluster, now, target);
    return target;
  }

  /** Returns how far all of the wave have come. */
  private lead(wave: Wave, target: number): number {
    const { now } = this;
    const aimOf = ({ hasEnded, frame }: SteppedMember): number =>
      hasEnded ? Infinity : frame.hasFixedStep ? frame.timeline.pointTick : target;
    const moving = wave.members.filter((leader) => aimOf(leader) < Infinity);
    this.stepping.stepWave(wave, now, false, (leader) =>
      aimOf(leader) < Infinity && leader.driver.tick <= now ? aimOf(leader) : undefined,
    );
    return moving.reduce((least, { driver }) => Math.min(least, driver.tick), target);
  }

  private arrive(leader: SteppedMember): void {
    leader.attend();
    leader.driver.commit(leader.driver.tick);
  }
}

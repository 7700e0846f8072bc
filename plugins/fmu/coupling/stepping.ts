import type { Connection } from './connection.js';
import type { Feed } from './feed.js';
import type { Member, SteppedMember } from './member.js';
import type { Settler } from './settler.js';
import type { Stability } from './stability.js';

/** What the parts of a sweep share: one member's step, and the agreement of all inputs at its end. */
export class Stepping {
  /** Of the predictions in the present step. */
  highestOrder = 0;
  private readonly feedsByMember: Map<Member, Feed[]>;

  constructor(
    readonly feeds: readonly Feed[],
    readonly stability: Stability,
    private readonly members: readonly Member[],
    private readonly settler: Settler,
  ) {
    this.feedsByMember = new Map(members.map((member) => [member, []]));
    for (const feed of feeds) this.feedsOf(feed.connection.member).push(feed);
  }

  feedsOf(member: Member): Feed[] {
    return this.feedsByMember.get(member)!;
  }

  /** Steps toward a tick, and reads the taps where the member then stands. Unless `isFinal`, that may be short of it. */
  step(member: SteppedMember, from: number, to: number, isFinal: boolean): void {
    const { driver, frame } = member;
    const feeds = this.feedsOf(member);
    member.attend();
    const probing = this.stability.probeIfDue(member, feeds, from, to);
    for (const feed of feeds) feed.give(from, to, this.highestOrder, probing);
    // A probe may have met the FMU's end.
    if (isFinal || !driver.mayStep) driver.commit(to);
    else driver.stepOn(to);
    if (!driver.isReadable) return;
    member.isStale = member.hasStaleOutputs = false;
    if (!frame.hasFixedStep) for (const { connection } of feeds) this.showEnd(connection, from, driver.tick);
    if (member.isStale && member.canReevaluate) member.refresh();
    else member.readTaps();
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

  /** The outputs that follow an input must show its last value, and not its mean over the step. */
  private showEnd(connection: Connection, from: number, tick: number): void {
    if (connection.reachesTaps) connection.correct(connection.over(from, tick, this.highestOrder).end);
  }
}

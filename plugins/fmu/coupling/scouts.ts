import { Explorer, type Rewindable } from '../cosim/explorer.js';
import type { SteppedMember } from './member.js';
import type { StepRule } from './step-rules.js';
import type { Stepping } from './stepping.js';
import type { Wave } from './wave.js';

/** The members that step ahead with their states saved, and go back together: to an event, or for a shorter step. */
export class Scouts implements Rewindable {
  tick: number;
  private from: number;
  private readonly members: readonly SteppedMember[];
  private readonly explorer: Explorer;

  constructor(
    private readonly waves: readonly Wave[],
    private readonly stepping: Stepping,
    private readonly rule: StepRule,
    start: number,
  ) {
    this.tick = this.from = start;
    this.members = waves.flatMap(({ members }) => members);
    const count = this.members.reduce((sum, { frame }) => sum + frame.conditions.count, 0);
    this.explorer = new Explorer(this, count, (tick, out) => this.readConditions(tick, out));
  }

  get isReadable(): boolean {
    return this.members.every(({ driver }) => driver.isReadable);
  }

  /** As `Explorer.explore`. */
  explore(limit: number): number {
    return this.explorer.explore(limit);
  }

  refresh(): void {
    for (const member of this.running) {
      member.attend();
      member.driver.refresh();
    }
  }

  stepToward(target: number): void {
    const { rule, stepping } = this;
    this.from = this.tick;
    for (const member of this.running) {
      member.attend();
      member.driver.save();
    }
    this.sweep(target);
    while (this.isReadable && !rule.accepts(this.tick - this.from, this.error())) {
      this.redo(rule.next(this.from, this.tick - 1, stepping.stability.steps));
    }
  }

  redo(target: number): void {
    this.rollBack();
    this.sweep(target);
  }

  /** Brings them to this tick for good. */
  commit(tick: number): void {
    if (tick === this.from && tick !== this.tick) {
      this.rollBack();
      this.refresh();
      for (const member of this.running) {
        member.readTaps();
        for (const input of member.inputs) input.write(input.over(tick, tick + 1, 0).start);
      }
    } else if (tick !== this.tick) {
      this.redo(tick);
    }
    for (const member of this.running) {
      // The shorter step may have ended earlier still.
      if (member.driver.tick < tick) this.stepping.step(member, member.driver.tick, tick, true);
      member.attend();
      member.driver.commit(tick);
    }
    this.tick = tick;
  }

  private get running(): SteppedMember[] {
    return this.members.filter(({ hasEnded }) => !hasEnded);
  }

  private rollBack(): void {
    for (const member of this.running) {
      member.attend();
      member.driver.rollBack();
      for (const history of member.histories) history.forgetAfter(this.from);
    }
    this.tick = this.from;
  }

  private sweep(target: number): void {
    const { stepping } = this;
    const targetOf = ({ hasEnded }: SteppedMember): number | undefined => (hasEnded ? undefined : this.tick);
    let moved = 0;
    this.tick = target;
    for (const wave of this.waves) {
      const running = wave.members.filter(({ hasEnded }) => !hasEnded);
      stepping.stepWave(wave, this.from, false, targetOf);
      moved += running.length;
      const reached = running.reduce((least, { driver }) => Math.min(least, driver.tick), this.tick);
      // Those that have gone further must go back.
      if (reached < this.tick && moved > 1) return this.redo(reached);
      this.tick = reached;
    }
    if (this.isReadable) stepping.settle(this.tick);
  }

  private error(): number {
    const { from, tick, stepping } = this;
    let largest = 0;
    for (const member of this.running) {
      for (const feed of stepping.feedsOf(member)) {
        const isKnown = feed.connection.sources.every((source) => source.member.standsAt(tick));
        if (isKnown) largest = Math.max(largest, feed.errorOver(from, tick, stepping.highestOrder));
      }
    }
    return largest;
  }

  private readConditions(tick: number, out: Float64Array): void {
    let offset = 0;
    for (const member of this.members) {
      const { conditions, timeline } = member.frame;
      member.attend();
      if (member.hasEnded) out.fill(-Infinity, offset, offset + conditions.count);
      else conditions.read(timeline.timeOf(tick), out, offset);
      offset += conditions.count;
    }
  }
}

import { Dither } from './dither.js';
import type { Feed } from './feed.js';
import { probe, type Probing, type Unit } from './probe.js';
import { clamp, meanOf } from './segment.js';

const MOST_STEPS_BETWEEN = 256;
/** A dither needs this many undisturbed steps before it, to tell where the taps were heading. */
const QUIET_STEPS = 8;

/** Measures how the units answer to their inputs: early in the run, and then ever more rarely. */
export class Responses {
  /** Whether a response on a cycle has been renewed. Whoever heeds it clears it. */
  hasNews = false;
  private steps = 0;
  private readonly dueAt = new Map<Feed, number>();
  private dither?: Dither;
  private quietFrom = 0;

  countStep(): void {
    this.steps++;
  }

  /** At the start of a unit's step, before its inputs are given. */
  measure(unit: Unit, feeds: readonly Feed[], from: number, to: number): Probing | undefined {
    if (!feeds.some(this.isDue)) return undefined;
    const due = feeds.filter(this.isDue);
    const creep = unit.startCreeping();
    if (!creep) return void this.startDither(due, from, to);
    const changes = new Map(due.map((feed) => [feed.connection, changeFor(feed, from, to)] as const));
    for (const [connection, change] of changes) if (change === 0) changes.delete(connection);
    if (changes.size === 0) return undefined;
    for (const { connection } of feeds) connection.write(connection.over(from, to, 0).start);
    const probing = probe(creep, changes, to - from);
    for (const feed of due) if (changes.has(feed.connection)) this.note(feed, probing.responses.get(feed.connection));
    return probing;
  }

  /** After a co-simulation FMU's step, with its taps read. */
  concludeStep(unit: Unit): void {
    if (!this.dither || !unit.members.includes(this.dither.feed.connection.member)) return;
    this.note(this.dither.feed, this.dither.conclude());
    this.dither = undefined;
  }

  private readonly isDue = (feed: Feed): boolean => feed.needsResponse && this.steps >= (this.dueAt.get(feed) ?? 0);

  private startDither(due: readonly Feed[], from: number, to: number): void {
    // An output that follows the input at once would show the offset.
    const feed = due.find(({ isInCycle, connection }) => isInCycle && !connection.isPassedOn);
    if (!feed?.connection.member.frame.hasFixedStep || this.steps < this.quietFrom + QUIET_STEPS) return;
    if (from !== feed.connection.member.frame.timeline.now) return;
    this.dither = new Dither(feed, from, to);
    this.quietFrom = this.steps;
  }

  private note(feed: Feed, response: Feed['response']): void {
    // Longer creeps may miss a very fast response that the first, short ones have seen.
    if (!feed.response || response?.slopes.some(Boolean)) feed.response = response;
    const wait = Math.min(3 * this.steps + 8, MOST_STEPS_BETWEEN);
    this.dueAt.set(feed, this.steps + wait);
    this.hasNews ||= feed.isInCycle;
  }
}

/** Toward the mean of the coming step, where the input is about to go anyway. */
function changeFor({ connection }: Feed, from: number, to: number): number {
  const course = connection.over(from, to, 1);
  const [{ member, element, scale }] = connection.sources;
  const change = meanOf(course) - course.start || (-scale * member.histories[element].lastChange) / 2;
  const allowed = clamp(course.start + change, connection.min, connection.max) - course.start;
  return Math.abs(allowed) > 1e-9 * Math.abs(course.start) ? allowed : 0;
}

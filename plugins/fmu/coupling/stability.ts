import type { Feed } from './feed.js';
import type { Member, SteppedMember } from './member.js';
import { probe, type Probing } from './probe.js';
import { clamp, meanOf } from './segment.js';

/** Above these loop gains, cubic and then linear predictions would amplify their own errors. */
const GAIN_FOR_CUBICS = 0.05;
const GAIN_FOR_LINES = 0.25;
/** A member whose slopes decay by more than this in a step is stiff. */
const STIFF = 0.3;
const MOST_STEPS_BETWEEN_PROBES = 256;
const SWEEPS = 12;

/**
 * Keeps predictions from making a cycle unstable. Its gain is the share of an error in a predicted input that comes back
 * round within one step. That is tiny if the step resolves the cycle's dynamics, and near 1 if the FMUs are so tightly
 * coupled that they settle against one another within it. Then only held inputs are safe, and the result is doubtful.
 */
export class Stability {
  /** The longest steps, in ticks, at which the gain allows cubic and linear predictions. */
  longestForCubics = Infinity;
  private longestForLines = Infinity;
  private steps = 0;
  /** A probe has renewed a response on a cycle. */
  private isOutdated = false;
  private readonly cyclicByMember = new Map<Member, Feed[]>();
  private readonly nextProbes = new Map<Feed, number>();

  /** `cyclic` are the feeds that lie on cycles, in the order in which their members step. */
  constructor(
    private readonly cyclic: readonly Feed[],
    private readonly longestStep: number,
  ) {
    for (const feed of cyclic) {
      const { member } = feed.connection;
      this.cyclicByMember.set(member, [...(this.cyclicByMember.get(member) ?? []), feed]);
    }
  }

  highestOrder(length: number): number {
    if (length > this.longestForLines) return 0;
    if (length > this.longestForCubics) return 1;
    // Where part of a cycle cannot be measured, the rest must show that it is not stiff.
    const rates = this.cyclic.map(({ response }) => response?.settlingRate);
    if (!rates.includes(undefined)) return 3;
    return rates.some((rate) => rate !== undefined) && rates.every((rate = 0) => rate * length < STIFF) ? 3 : 1;
  }

  /** The share by which a step this long may falsify the rates of change on a cycle. */
  rateError(length: number): number {
    const gain = (GAIN_FOR_LINES * length) / this.longestForLines;
    return length > this.longestForCubics ? Math.min(1, (gain * gain) / 2) : 0;
  }

  countStep(): void {
    this.steps++;
    if (!this.isOutdated) return;
    this.isOutdated = false;
    this.longestForCubics = this.longestWithGain(GAIN_FOR_CUBICS);
    this.longestForLines = this.longestWithGain(GAIN_FOR_LINES);
  }

  /** At the start of a member's step: measures its responses early in the run, and then ever more rarely. */
  probeIfDue(member: SteppedMember, feeds: readonly Feed[], from: number, to: number): Probing | undefined {
    const { frame } = member;
    if (frame.hasFixedStep || frame.usesEventMode) return undefined;
    const due = feeds.filter((feed) => feed.needsResponse && this.steps >= (this.nextProbes.get(feed) ?? 0));
    if (due.length === 0) return undefined;
    const changes = new Map(due.map((feed) => [feed.connection, changeFor(feed, from, to)] as const));
    for (const [connection, change] of changes) if (change === 0) changes.delete(connection);
    if (changes.size === 0) return undefined;
    for (const { connection } of feeds) connection.write(connection.over(from, to, 0).start);
    const probing = probe(member, changes, to - from);
    for (const feed of due.filter(({ connection }) => changes.has(connection))) {
      const response = probing.responses.get(feed.connection);
      // Longer creeps may miss a very fast response that the first, short ones have seen.
      if (!feed.response || response?.slopes.some(Boolean)) feed.response = response;
      this.nextProbes.set(feed, this.steps + Math.min(3 * this.steps + 8, MOST_STEPS_BETWEEN_PROBES));
    }
    this.isOutdated ||= this.cyclicByMember.has(member);
    return probing;
  }

  private longestWithGain(most: number): number {
    // What comes back at once is an algebraic loop, and is solved as one.
    const limit = most + this.gain(0);
    let [short, long] = [1, this.longestStep];
    if (this.gain(long) <= limit) return Infinity;
    while (long > 1.05 * short) {
      const middle = Math.sqrt(short * long);
      if (this.gain(middle) <= limit) short = middle;
      else long = middle;
    }
    return short;
  }

  /** By power iteration: errors of either sign are passed round in the members' order, again and again. */
  private gain(length: number): number {
    const errors = new Map<Member, Float64Array>();
    for (const member of this.cyclicByMember.keys())
      errors.set(member, new Float64Array(member.histories.length).fill(1));
    const totals: number[] = [];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const [member, feeds] of this.cyclicByMember) errors.set(member, passOn(member, feeds, errors, length));
      totals.push([...errors.values()].reduce((sum, own) => own.reduce((more, error) => more + error, sum), 0));
    }
    return (totals[SWEEPS - 1] / totals[SWEEPS / 2 - 1]) ** (2 / SWEEPS) || 0;
  }
}

/** The errors of a member's taps after a step, from those of its sources. */
function passOn(
  member: Member,
  feeds: readonly Feed[],
  errors: ReadonlyMap<Member, Float64Array>,
  length: number,
): Float64Array {
  const result = new Float64Array(member.histories.length);
  for (const { connection, response } of feeds) {
    if (!response) continue;
    const error = connection.sources.reduce(
      (sum, source) => sum + Math.abs(source.scale) * (errors.get(source.member)?.[source.element] ?? 0),
      0,
    );
    for (let tap = 0; tap < result.length; tap++) {
      const decay = response.decays[tap];
      const reach = decay > 0 ? -Math.expm1(-decay * length) / decay : length;
      const jump = connection.reachesTaps ? Math.abs(response.jumps[tap]) : 0;
      result[tap] += error * (jump + Math.abs(response.slopes[tap]) * reach);
    }
  }
  return result;
}

/** Toward the mean of the coming step, where the input is about to go anyway. */
function changeFor({ connection }: Feed, from: number, to: number): number {
  const course = connection.over(from, to, 1);
  const [{ member, element, scale }] = connection.sources;
  const change = meanOf(course) - course.start || (-scale * member.histories[element].lastChange) / 2;
  const allowed = clamp(course.start + change, connection.min, connection.max) - course.start;
  return Math.abs(allowed) > 1e-9 * Math.abs(course.start) ? allowed : 0;
}

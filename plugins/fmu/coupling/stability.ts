import type { Feed } from './feed.js';
import type { Member } from './member.js';
import type { Unit } from './probe.js';

/** The longest steps, in ticks, at which the cycles bear cubic and linear predictions. */
export interface StableSteps {
  readonly longestForCubics: number;
  readonly longestForLines: number;
}

/** Above these loop gains, cubic and then linear predictions would amplify their own errors. */
const GAIN_FOR_CUBICS = 0.05;
const GAIN_FOR_LINES = 0.25;
/** A member whose slopes decay by more than this in a step is stiff. */
const STIFF = 0.3;
const SWEEPS = 12;

/**
 * Keeps predictions from making a cycle unstable. Its gain is the share of an error in a predicted input that comes back
 * round within one step. That is tiny if the step resolves the cycle's dynamics, and near 1 if the FMUs are so tightly
 * coupled that they settle against one another within it. Then steps must be shorter or inputs held, and the result is doubtful.
 */
export class Stability implements StableSteps {
  longestForCubics = Infinity;
  longestForLines = Infinity;
  /** Of the last length of step that was asked about. */
  private known = { length: NaN, rateError: 0 };
  private readonly cyclic: readonly Feed[];

  /** `cycles` has the feeds that lie on cycles, by unit, in the order in which the units step. */
  constructor(
    private readonly cycles: ReadonlyMap<Unit, readonly Feed[]>,
    private readonly longestStep: number,
  ) {
    this.cyclic = [...cycles.values()].flat();
  }

  highestOrder(length: number): number {
    if (length > this.longestForLines) return 0;
    if (length > this.longestForCubics) return 1;
    // Where part of a cycle has not been measured, the rest must show that it is not stiff.
    const { cyclic } = this;
    if (cyclic.every(({ response }) => response)) return 3;
    const isStiff = cyclic.some(({ response }) => response && response.settlingRate * length >= STIFF);
    return isStiff || !cyclic.some(({ response }) => response) ? 1 : 3;
  }

  /** The share by which a step this long may falsify the rates of change on a cycle. */
  rateError(length: number): number {
    if (length <= this.longestForCubics) return 0;
    if (Math.abs(length / this.known.length - 1) < 0.1) return this.known.rateError;
    const gain = this.gain(length) - this.gain(0);
    const settling = this.cyclic.reduce((most, { response }) => Math.max(most, response?.settlingRate ?? 0), 0);
    // Fitted to pairs of first-order lags, in which a member that settles within the step adds inertia of its own.
    const rateError = Math.min(1, gain * Math.max(gain / 2, Math.min(settling * length, 1) / 3));
    this.known = { length, rateError };
    return rateError;
  }

  /** After new responses have been measured. */
  review(): void {
    this.known.length = NaN;
    this.longestForCubics = this.longestWithGain(GAIN_FOR_CUBICS);
    this.longestForLines = this.longestWithGain(GAIN_FOR_LINES);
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
    for (const { members } of this.cycles.keys()) {
      for (const member of members) errors.set(member, new Float64Array(member.histories.length).fill(1));
    }
    const totals: number[] = [];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const [unit, feeds] of this.cycles) passOn(unit, feeds, errors, length);
      totals.push([...errors.values()].reduce((sum, own) => own.reduce((more, error) => more + error, sum), 0));
    }
    return (totals[SWEEPS - 1] / totals[SWEEPS / 2 - 1]) ** (2 / SWEEPS) || 0;
  }
}

/** Renews the errors of a unit's taps after a step, from those of its sources. */
function passOn({ members }: Unit, feeds: readonly Feed[], errors: Map<Member, Float64Array>, length: number): void {
  const result = new Float64Array(members.reduce((count, { histories }) => count + histories.length, 0));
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
  let first = 0;
  for (const member of members) errors.set(member, result.subarray(first, (first += member.histories.length)));
}

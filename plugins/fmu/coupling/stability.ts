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
export class Stability {
  /** What shorter steps can mend. */
  steps: StableSteps = { longestForCubics: Infinity, longestForLines: Infinity };
  private limits = this.steps;
  /** Of the last length of step that was asked about. */
  private known = { length: NaN, rateError: 0 };
  private readonly cyclic: readonly Feed[];
  /** No step round a cycle is shorter than that of a member on it that cannot vary its own. */
  private readonly shortest: number;
  private isMeasured: 'wholly' | 'partly' | 'not';
  /** The fastest that has been measured. */
  private settlingRate = 0;

  /** `cycles` has the feeds that lie on cycles, by unit, in the order in which the units step. */
  constructor(
    private readonly cycles: ReadonlyMap<Unit, readonly Feed[]>,
    private readonly longestStep: number,
  ) {
    this.cyclic = [...cycles.values()].flat().filter(({ connection }) => !connection.member.frame.samplesInputs);
    this.isMeasured = this.cyclic.length > 0 ? 'not' : 'wholly';
    this.shortest = this.cyclic.reduce((most, { connection }) => {
      const { hasFixedStep, timeline } = connection.member.frame;
      return hasFixedStep ? Math.max(most, timeline.step * timeline.ticksPerUnit) : most;
    }, 0);
  }

  /** At 0, the inputs on cycles are held at one value, as stiff couplings bear best. */
  highestOrder(step: number): number {
    const length = Math.max(step, this.shortest);
    if (length > this.limits.longestForLines) return 0;
    return length > this.limits.longestForCubics || this.isMeasured === 'not' || this.isDoubtful(length) ? 1 : 3;
  }

  /** The share by which a step this long may falsify the rates of change on a cycle. */
  rateError(step: number): number {
    const length = Math.max(step, this.shortest);
    // The factors are fitted to pairs of first-order lags, where one that settles within the step adds inertia.
    const settling = Math.min(this.settlingRate * length, 1);
    const unseen = this.shortest > 0 && this.isDoubtful(length) ? (settling * settling) / 12 : 0;
    if (length <= this.limits.longestForCubics && settling < STIFF) return unseen;
    if (!(Math.abs(length / this.known.length - 1) < 0.1)) {
      const gain = this.gain(length) - this.gain(0);
      this.known = { length, rateError: Math.min(1, gain * Math.max(gain / 2, settling / 3)) };
    }
    return Math.max(unseen, this.known.rateError);
  }

  /** After new responses have been measured. */
  review(): void {
    const responses = this.cyclic.flatMap(({ response }) => response ?? []);
    this.isMeasured = responses.length === this.cyclic.length ? 'wholly' : responses.length > 0 ? 'partly' : 'not';
    this.settlingRate = responses.reduce((most, { settlingRate }) => Math.max(most, settlingRate), 0);
    this.known.length = NaN;
    const [cubics, lines] = [GAIN_FOR_CUBICS, GAIN_FOR_LINES].map((gain) => this.longestWithGain(gain));
    const ifReachable = (length: number): number => (length < this.shortest ? Infinity : length);
    this.limits = { longestForCubics: cubics, longestForLines: lines };
    this.steps = { longestForCubics: ifReachable(cubics), longestForLines: ifReachable(lines) };
  }

  /** Where part of a cycle has not been measured, the rest must show that it is not stiff. */
  private isDoubtful(length: number): boolean {
    return this.isMeasured === 'partly' && this.settlingRate * length >= STIFF;
  }

  private longestWithGain(most: number): number {
    // What comes back at once is an algebraic loop, and is solved as one.
    const limit = most + this.gain(0);
    let [short, long] = [1, Math.max(this.longestStep, this.shortest)];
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

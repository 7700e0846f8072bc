import type { Variable } from '../../../src/fmi/index.js';
import type { SystemLink } from '../../../src/protocol/system.js';
import { Feedthrough, type Dependence } from '../model/feedthrough.js';
import { isContinuous, isFloat } from '../model/variables.js';
import type { Member } from './member.js';
import { addScaled, clamp, confine, line, valueOf, type Segment } from './segment.js';

/** One number that is read off a member, and what its link does to it. */
export interface Source {
  /** Among the system's links. */
  link: number;
  member: Member;
  variable: Variable;
  /** Its place in the member's taps. */
  element: number;
  scale: number;
  offset: number;
}

export interface Target {
  member: Member;
  variable: Variable;
  /** Its place in the member's block of continuous inputs. */
  element: number;
}

/** A value outside its input's range by more than this share of its size is more than a solver's error. */
const RANGE_SLACK = 1e-6;

/** One continuous input of a member, with the links that lead to it. */
export class Connection {
  readonly member: Member;
  readonly variable: Variable;
  readonly element: number;
  readonly min: number;
  readonly max: number;
  /** Whether a number that another link reads may follow it at once. */
  readonly reachesTaps: boolean;
  /** Whether a condition or a discrete part may see it at once. */
  readonly isWatched: boolean;
  /** Whether a tap or a continuous output may follow it at once. */
  readonly isPassedOn: boolean;
  /** Whether anything that is read off its member may follow it at once. */
  readonly isVisible: boolean;
  /** A correction up to this size is not worth a nudge. */
  slack = 0;
  /** What the input was last given, for the tick at which its member stands. */
  value: number;
  /** Its largest size so far. */
  peak = 0;

  constructor(
    readonly sources: readonly Source[],
    { member, variable, element }: Target,
    private readonly combine: SystemLink['combine'],
  ) {
    const { frame } = member;
    this.member = member;
    this.variable = variable;
    this.element = element;
    this.min = variable.min ?? -Infinity;
    this.max = variable.max ?? Infinity;
    this.value = frame.inputs.continuous.block.values[element];
    const follows = (other: Variable): boolean => this.reaches(other) !== 'none';
    this.reachesTaps = member.tapped.some(follows);
    this.isWatched = frame.discrete !== undefined && !frame.hasFixedStep && !frame.samplesInputs;
    const shown = frame.ports.observed.map((output) => output.variable).filter(follows);
    this.isPassedOn = this.reachesTaps || shown.some((other) => other.causality === 'output' && isContinuous(other));
    // A local that is no real number, such as a counter, is not worth a nudge.
    this.isVisible =
      this.reachesTaps || this.isWatched || shown.some((other) => other.causality === 'output' || isFloat(other));
    member.inputs.push(this);
  }

  /** For messages. */
  get name(): string {
    const senders = this.sources.map(({ member, variable }) => `${member.name}.${variable.name}`);
    const shown = senders.length > 3 ? [senders[0], '...', senders.at(-1)] : senders;
    return `${shown.join(', ')} -> ${this.member.name}.${this.variable.name}`;
  }

  /** Whether a variable of its member follows it at once. */
  reaches(variable: Variable): Dependence {
    const { instance, samplesInputs } = this.member.frame;
    return samplesInputs ? 'none' : Feedthrough.of(instance.description).between(this.variable, variable);
  }

  /** What its sources give at this tick: their taps where they stand there, and else their histories. */
  read(tick: number, highestOrder: number): number {
    return clamp(this.readUnconfined(tick, highestOrder), this.min, this.max);
  }

  /** Gives the input a value at the tick where its member stands. */
  write(value: number): void {
    const { member } = this;
    if (member.frame.samplesInputs && !member.isInitializing) return;
    member.frame.inputs.continuous.hold(this.element, value);
    if (Object.is(value, this.value)) return;
    this.value = value;
    member.isStale ||= this.reachesTaps || this.isWatched || member.isInitializing;
    member.hasStaleOutputs ||= this.isVisible;
  }

  /** As `write`, but spares the member a nudge where the value differs by no more than `slack`. */
  correct(value: number): void {
    this.write(Math.abs(value - this.value) <= this.slack ? this.value : value);
  }

  /** What its sources' histories give over a step. */
  over(from: number, to: number, highestOrder: number): Segment {
    const { sources, combine } = this;
    let result: Segment | undefined;
    for (const { member, element, scale, offset } of sources) {
      const own = member.histories[element].over(from, to, highestOrder);
      if (combine === 'min' || combine === 'max') {
        result = extreme(combine, result, addScaled(undefined, own, scale, offset));
      } else {
        const weight = combine === 'mean' ? 1 / sources.length : 1;
        result = addScaled(result, own, weight * scale, weight * offset);
      }
    }
    return confine(result!, this.min, this.max);
  }

  /** How it changes with the taps of one member. */
  slope(member: Member, tapSlopes: Float64Array): number {
    const { sources, combine } = this;
    const tapOf = (source: Source): number => source.scale * source.member.taps.values[source.element] + source.offset;
    let deciding = sources;
    if (combine === 'min' || combine === 'max') {
      deciding = [sources.reduce((best, other) => (tapOf(other) < tapOf(best) === (combine === 'min') ? other : best))];
    }
    const own = deciding.filter((source) => source.member === member);
    const sum = own.reduce((total, { scale, element }) => total + scale * tapSlopes[element], 0);
    return combine === 'mean' ? sum / sources.length : sum;
  }

  /** At a tick that time has reached. */
  review(tick: number): void {
    const { min, max, member, variable, value } = this;
    this.peak = Math.max(this.peak, Math.abs(value) || 0);
    if (value > min && value < max) return;
    const sent = this.readUnconfined(tick, 0);
    if (!Number.isFinite(sent)) return member.frame.context.warn(`the link ${this.name} carries ${sent}`);
    const slack = RANGE_SLACK * Math.max(this.peak, Math.abs(variable.nominal ?? 1));
    if (sent >= min - slack && sent <= max + slack) return;
    const bound = sent < min ? `minimum of ${min}` : `maximum of ${max}`;
    member.frame.context.warn(
      `the link ${this.name} passes the input's ${bound}, where the input is kept; "coupling: hold" lets it pass`,
    );
  }

  private readUnconfined(tick: number, highestOrder: number): number {
    const { sources, combine } = this;
    let result = 0;
    for (let i = 0; i < sources.length; i++) {
      const { member, element, scale, offset } = sources[i];
      let own: number;
      if (member.standsAt(tick)) {
        member.refresh();
        own = member.taps.values[element];
      } else {
        own = valueOf(member.histories[element].over(tick - 1, tick, highestOrder), 1);
      }
      own = scale * own + offset;
      result = i === 0 ? own : combine === 'min' || combine === 'max' ? Math[combine](result, own) : result + own;
    }
    return combine === 'mean' ? result / sources.length : result;
  }
}

/** The lower or the higher of two segments, or a straight line where they cross. */
function extreme(kind: 'min' | 'max', a: Segment | undefined, b: Segment): Segment {
  if (!a) return b;
  const [start, end] = [Math[kind](a.start, b.start), Math[kind](a.end, b.end)];
  const whole = [a, b].find((segment) => segment.start === start && segment.end === end);
  return whole ?? line(start, end, Math.abs(a.end - a.start - (b.end - b.start)) / 8);
}

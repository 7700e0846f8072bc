import { RunError } from '../../../src/protocol/errors.js';
import type { Value } from '../../../src/protocol/values.js';
import type { Clock, Instance, Variable } from '../../../src/fmi/index.js';
import { baseOf } from './inputs.js';
import type { Outbox } from './outbox.js';
import type { ObservedVariable } from './ports.js';
import type { Timeline } from './timeline.js';
import { isClocked, readValue } from './variables.js';

/** An input clock that follows time. It next ticks at origin + count * interval, so that errors do not add up. */
interface Timer {
  variable: Variable;
  kind: Clock['intervalVariability'];
  origin: number;
  count: number;
  interval: number;
}

const nextTimeOf = ({ origin, count, interval }: Timer): number => origin + count * interval;

/** The clocks of FMI 3, and the variables that belong to them. */
export class Clocks {
  private timers: Timer[] = [];
  private readonly outputClocks: Variable[];
  private readonly observed: ObservedVariable[];
  /** Values that wait for their clock, and triggered clocks that are to tick. */
  private readonly waiting = new Map<Variable, Value>();

  constructor(
    private readonly instance: Instance,
    private readonly timeline: Timeline,
    private readonly outbox: Outbox,
    observed: readonly ObservedVariable[],
  ) {
    this.outputClocks = instance.description.variables.filter((v) => v.clock && !v.aliasOf && v.causality === 'output');
    this.observed = observed.filter(({ variable }) => isClocked(variable));
  }

  get nextTime(): number {
    return Math.min(...this.timers.map(nextTimeOf));
  }

  get isDue(): boolean {
    return this.timeline.tickOf(this.nextTime) <= this.timeline.now;
  }

  /** In initialisation mode. */
  start(): void {
    this.timers = this.instance.description.variables.flatMap((variable) => {
      const { clock, causality, aliasOf } = variable;
      const isTimed = clock && !aliasOf && causality === 'input' && clock.intervalVariability !== 'triggered';
      return isTimed ? [this.startTimer(variable, clock)] : [];
    });
  }

  offer(variable: Variable, value: Value): void {
    if (!variable.clock || (value !== false && value !== 0)) this.waiting.set(variable, value);
  }

  /** One round of event iteration, before the discrete states are updated. */
  tick(): void {
    const { instance, timeline, waiting } = this;
    const due = this.timers.filter((timer) => timeline.tickOf(nextTimeOf(timer)) <= timeline.now);
    const ticking = new Set([...due.map(({ variable }) => variable), ...[...waiting.keys()].filter((v) => v.clock)]);
    const isTicking = (v: Variable): boolean => (v.clock ? [baseOf(v)] : (v.clocks ?? [])).some((c) => ticking.has(c));
    const setClockedInputs = (): void => {
      for (const [variable, value] of waiting) {
        if (!isTicking(variable)) continue;
        if (!variable.clock) instance.set(variable, value);
        waiting.delete(variable);
      }
    };
    for (const clock of ticking) instance.set(clock, true);
    setClockedInputs();
    for (const clock of this.outputClocks) if (instance.get(clock)) ticking.add(clock);
    setClockedInputs();
    for (const { port, variable } of this.observed) {
      if (isTicking(variable)) this.outbox.queue(port, variable.clock ? true : readValue(instance, variable));
    }
    due.forEach((timer) => this.wind(timer));
    this.readCountdowns();
  }

  /** The FMU may start, move or cancel a countdown in any event. */
  readCountdowns(): void {
    for (const timer of this.timers.filter(({ kind }) => kind === 'countdown')) {
      const { qualifier, interval } = this.instance.getInterval(timer.variable);
      if (qualifier !== 'unchanged') timer.origin = qualifier === 'changed' ? this.timeline.time + interval : Infinity;
    }
  }

  private startTimer(variable: Variable, { intervalVariability: kind, interval, shift }: Clock): Timer {
    const { instance } = this;
    const { time } = this.timeline;
    if (kind === 'countdown' || kind === 'changing') {
      const first = instance.getInterval(variable);
      const origin = kind === 'changing' || first.qualifier === 'changed' ? time + first.interval : Infinity;
      return { variable, kind, origin, count: 0, interval: 0 };
    }
    if (interval !== undefined && kind !== 'constant') instance.setInterval(variable, interval);
    const period = interval ?? instance.getInterval(variable).interval;
    if (!(period > 0)) throw new RunError(`clock "${variable.name}" has an interval of ${period}`);
    const origin = time + (interval === undefined ? instance.getShift(variable) : shift);
    return { variable, kind, origin, count: 0, interval: period };
  }

  /** After a tick. */
  private wind(timer: Timer): void {
    const { kind, variable } = timer;
    if (kind === 'countdown') timer.origin = Infinity;
    if (kind === 'changing' || (kind === 'tunable' && variable.clock?.interval === undefined)) {
      const { qualifier, interval } = this.instance.getInterval(variable);
      const origin = qualifier === 'notYetKnown' ? Infinity : nextTimeOf(timer);
      if (qualifier !== 'unchanged') Object.assign(timer, { origin, count: 0, interval });
    }
    timer.count++;
  }
}

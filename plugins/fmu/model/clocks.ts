import type { Instance, ModelDescription, Variable } from '../../../src/fmi/index.js';
import type { Value } from '../../../src/protocol/values.js';
import { startTimer, type ClockTimer } from './clock-timer.js';
import { ClockedInputs } from './clocked-inputs.js';
import { baseOf } from './inputs.js';
import type { Outbox } from './outbox.js';
import type { ObservedVariable } from './ports.js';
import type { Timeline } from './timeline.js';
import { isClocked, readValue } from './variables.js';

const isTimed = ({ clock, causality }: Variable): boolean =>
  clock !== undefined && causality === 'input' && clock.intervalVariability !== 'triggered';

const isCountdown = ({ clock }: Variable): boolean => clock?.intervalVariability === 'countdown';

/** Whether a clock that ticks by itself may read one of these inputs, and so must come after the inputs of its time. */
export function samplesByClock({ variables }: ModelDescription, inputs: readonly Variable[]): boolean {
  const hasBeat = variables.some((variable) => isTimed(variable) && !isCountdown(variable));
  return inputs.some((input) => (isClocked(input) ? input.clocks?.some(isTimed) : hasBeat));
}

/**
 * The clocks of FMI 3, and the variables that belong to them. Each round of event iteration is `activate`, `publish`,
 * the FMU's update of its discrete states, and `wind`. Priorities are for Scheduled Execution alone.
 */
export class Clocks {
  private timers = new Map<Variable, ClockTimer>();
  private readonly inputs: ClockedInputs;
  /** Those that the FMU itself ticks. */
  private readonly ownClocks: Variable[];
  private readonly observed: ObservedVariable[];
  private active: Variable[] = [];
  /** A clock that follows time may tick only once in an event. */
  private readonly spent = new Set<Variable>();
  private readonly lastTicks = new Map<Variable, number>();

  constructor(
    private readonly instance: Instance,
    private readonly timeline: Timeline,
    private readonly outbox: Outbox,
    observed: readonly ObservedVariable[],
    private readonly warn: (message: string) => void,
  ) {
    this.inputs = new ClockedInputs(instance, warn);
    this.observed = observed.filter(({ variable }) => isClocked(variable));
    const isWanted = (clock: Variable): boolean =>
      clock.causality === 'output' ||
      (clock.causality === 'local' && this.observed.some(({ variable }) => baseOf(variable) === clock));
    this.ownClocks = instance.description.variables.filter((v) => v.clock && !v.aliasOf && isWanted(v));
  }

  get nextTime(): number {
    return Math.min(...Array.from(this.timers.values(), ({ nextTime }) => nextTime));
  }

  /** This event needs another round. */
  get isDue(): boolean {
    return this.inputs.hasTicks || this.dueClocks().length > 0;
  }

  get hasTicked(): boolean {
    return this.lastTicks.size > 0;
  }

  /** In initialisation mode. */
  start(): void {
    const { instance, timeline, warn } = this;
    const timed = instance.description.variables.filter((variable) => isTimed(variable) && !variable.aliasOf);
    this.timers = new Map(timed.map((clock) => [clock, startTimer(instance, clock, timeline.time, warn)]));
    this.inputs.offerAgain();
  }

  /** All that has come for one variable since the last event. */
  offer(variable: Variable, values: readonly Value[]): void {
    const { now, time } = this.timeline;
    const isMissed = variable.clocks?.some((clock) => this.lastTicks.get(clock) === now);
    this.inputs.offer(variable, values, isMissed ? time : undefined);
  }

  beginEvent(): void {
    this.spent.clear();
  }

  activate(): void {
    const triggered = this.inputs.takeTicks();
    // A countdown follows from what the FMU was told, so it waits for the rounds in which it is told more.
    const due = this.dueClocks().filter((clock) => triggered.length === 0 || !isCountdown(clock));
    this.active = [...due, ...triggered];
    for (const clock of due) this.spent.add(clock);
    for (const clock of this.active) this.instance.set(clock, true);
    this.inputs.write(this.active, this.timeline.time);
  }

  /** Sends the active clocks and their variables. The discrete states have been evaluated. */
  publish(): void {
    const { instance, outbox } = this;
    this.findOwnTicks();
    const ticking = this.observed.filter(({ variable }) =>
      variable.clock ? this.active.includes(baseOf(variable)) : this.hasActiveClock(variable),
    );
    if (ticking.length > 0) outbox.beginRound();
    for (const { port, variable } of ticking) outbox.queue(port, variable.clock ? true : readValue(instance, variable));
  }

  wind(): void {
    const { now, time } = this.timeline;
    for (const clock of this.active) this.lastTicks.set(clock, now);
    for (const [clock, timer] of this.timers) timer.update(this.active.includes(clock), time);
  }

  private dueClocks(): Variable[] {
    const { timeline, spent } = this;
    const isDue = ([clock, { nextTime }]: [Variable, ClockTimer]): boolean =>
      timeline.tickOf(nextTime) <= timeline.now && !spent.has(clock);
    return [...this.timers].filter(isDue).map(([clock]) => clock);
  }

  private hasActiveClock({ clocks = [] }: Variable): boolean {
    return clocks.some((clock) => this.active.includes(clock));
  }

  /** Each is read once, since reading may end its tick. One that has clocks itself is read only while they tick. */
  private findOwnTicks(): void {
    const { instance } = this;
    const unread = new Set(this.ownClocks);
    const isReadable = (clock: Variable): boolean =>
      this.hasActiveClock(clock) || !clock.clocks?.some((other) => other !== clock && other.causality !== 'local');
    for (let readable; (readable = [...unread].filter(isReadable)).length > 0;) {
      for (const clock of readable) unread.delete(clock);
      const ticking = readable.filter((clock) => instance.get(clock));
      this.active.push(...ticking);
      if (this.inputs.write(ticking, this.timeline.time)) instance.evaluateDiscreteStates();
    }
  }
}

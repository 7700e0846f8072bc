import type { Variable } from '../../../src/fmi/index.js';
import type { Description } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import { ChatterGuard } from './chatter.js';
import { Feedthrough } from './feedthrough.js';
import { Arrival, type Frame, type Motion, type Resumption } from './frame.js';
import { Outputs } from './outputs.js';
import type { ObservedVariable } from './ports.js';
import { isClocked, isContinuous } from './variables.js';

const IF_MEANT = '"sampleInputs: true" says that this is meant';

/** Where the values of one input port go: to a variable, perhaps straight into the block, or to a discrete part. */
export interface Inlet {
  port: string;
  variable?: Variable;
  element?: number;
  /** It is continuous, and something that the kernel takes may follow it at once. */
  isVisible: boolean;
}

/** What `begin` found for the FMU to do. */
export interface Occasion {
  restart?: ReadonlyMap<Variable, Value>;
  /** The FMU or its discrete part is the cause, and not just an input. */
  isOwn: boolean;
  /** The table has moved continuous inputs along, and only event mode lets them be written. */
  hasDrift: boolean;
}

/**
 * The discrete side of an FMU as a DEV&DESS model, after MECSYCO's wrapper (Camus and others, 2016): all that happens
 * at the present time. A Method moves it from one such time to the next.
 *
 * 1. It must stop at its next communication point, time event, timer and row of the input table.
 * 2. A continuous input is merely stored. Any other makes an internal event in the next microstep, so that all inputs
 *    of one microstep act together.
 * 3. An internal event runs the discrete parts (`begin`), then the FMU's own event or its restart (`handle`), and
 *    emits what changed (`finish`). A condition that all this has made true fires in the next microstep.
 */
export class FmuModel {
  readonly outputs: Outputs;
  /** It stands at a communication point whose outputs are yet to go out. */
  isAtPoint = false;
  /** Continuous inputs have changed, and `absorbInputs` has not yet seen to that. */
  hasNewInputs = false;
  private readonly inlets = new Map<string, Inlet>();
  /** Arrival bits that wait for an internal event. */
  private arrival = 0;
  /** A continuous input has come that the outputs of this communication point must show. */
  private showsInputs = false;
  /** Inputs that wait for the next communication point. */
  private readonly late: [Inlet, Value, number][] = [];
  private readonly chatter: ChatterGuard;
  /** Nothing may be read between a set and the next whole step, so sets wait for that step. */
  private readonly defersInputs: boolean;

  /** With `correctsPoints`, an input that comes just after a communication point sends that point's outputs anew. */
  constructor(
    readonly frame: Frame,
    private readonly motion: Motion,
    readonly correctsPoints: boolean,
  ) {
    const { ports, inputs, instance } = frame;
    this.outputs = new Outputs(frame, motion);
    // A co-simulation FMU keeps its own time for its events, so they lose nothing to the ticks.
    this.chatter = new ChatterGuard(frame.hasSolver ? frame.context.warn : undefined);
    this.defersInputs = frame.isStrict && frame.hasFixedStep && !frame.usesEventMode;
    const feedthrough = Feedthrough.of(instance.description);
    for (const { name: port } of ports.inputs) {
      const variable = ports.linked.get(port);
      const isVisible =
        variable !== undefined &&
        inputs.continuous.variables.includes(variable) &&
        ports.observed.some((output) => feedthrough.between(variable, output.variable) !== 'none');
      const lags = (output: ObservedVariable): boolean =>
        feedthrough.between(variable!, output.variable) === 'declared';
      if (
        variable &&
        !isContinuous(variable) &&
        this.defersInputs &&
        !frame.samplesInputs &&
        ports.observed.some(lags)
      ) {
        frame.context.warn(`the FMU cannot vary its step, so what "${port}" changes shows a step later; ${IF_MEANT}`);
      }
      this.inlets.set(port, { port, variable, element: variable && inputs.elementOf(variable), isVisible });
    }
  }

  get description(): Description {
    const { ports, instance } = this.frame;
    const variables = instance.description.variables.map(({ name }) => name);
    return { inputs: ports.inputs, outputs: ports.outputs, variables, waitForInputs: ports.asksToWait };
  }

  get hasEnded(): boolean {
    return this.frame.modes.hasEnded;
  }

  /** It needs an internal event at the present time. */
  get isDue(): boolean {
    return !this.hasEnded && (this.isAtPoint || this.hasWork);
  }

  /** Its internal event has more to do than to send the outputs of a communication point. */
  get isBusy(): boolean {
    return this.hasWork || this.frame.table !== undefined || (this.isAtPoint && this.late.length > 0);
  }

  /** The next tick at which its equations or inputs may change. */
  get barrier(): number {
    const { timeline, discrete, table } = this.frame;
    return Math.min(timeline.eventTick, timeline.stopTick, discrete?.nextTick ?? Infinity, table?.nextTick ?? Infinity);
  }

  /** The next tick at which it must stop. */
  get limit(): number {
    const { pointTick } = this.frame.timeline;
    return this.frame.hasFixedStep || pointTick === Infinity ? pointTick : Math.min(this.barrier, pointTick);
  }

  inlet(port: string): Inlet {
    return this.inlets.get(port)!;
  }

  /** Whether an input for this tick must wait for the next communication point. */
  isLate(tick: number): boolean {
    const { timeline, hasFixedStep, samplesInputs } = this.frame;
    return (hasFixedStep || samplesInputs) && tick !== timeline.lastPointTick && tick !== timeline.startTick;
  }

  /** Whether this input at the start time calls for another initialisation. */
  isNewInitialValue({ variable }: Inlet, value: Value): boolean {
    const { inputs, modes } = this.frame;
    return variable !== undefined && !isClocked(variable) && !modes.hasTicked && inputs.differs(variable, value);
  }

  receive(inlet: Inlet, value: Value, tick: number): void {
    const { timeline, context, samplesInputs } = this.frame;
    const time = tick / timeline.ticksPerUnit;
    if (this.hasEnded) {
      context.warn(`the FMU ended its simulation at ${timeline.time}, so later inputs are dropped`);
    } else if (this.isLate(tick)) {
      this.late.push([inlet, value, time]);
      if (samplesInputs || tick === timeline.pointTick) return;
      context.warn(
        `the FMU cannot vary its step, so an input takes effect at the next communication point; ${IF_MEANT}`,
      );
    } else {
      this.take(inlet, value, time);
      const isJustAfterPoint = this.correctsPoints && tick === timeline.lastPointTick && tick !== timeline.startTick;
      this.showsInputs ||= inlet.isVisible && !this.defersInputs && (this.isAtPoint || isJustAfterPoint);
    }
  }

  /** The Method has brought the FMU to this tick. */
  arrive(tick: number): void {
    const { timeline, discrete } = this.frame;
    const moves = tick !== timeline.now;
    if (timeline.moveTo(tick)) this.isAtPoint = true;
    if (discrete && moves) discrete.detect();
    this.noteArrival();
  }

  noteArrival(): void {
    this.arrival |= this.motion.takeArrival();
  }

  /** Looks for the events that new continuous inputs cause. */
  absorbInputs(): void {
    const { discrete, inputs } = this.frame;
    this.hasNewInputs = false;
    // The event that is to come takes the continuous inputs too.
    if (inputs.pending.size > 0 || this.arrival !== 0 || this.showsInputs) return;
    if (this.motion.inputsChanged()) this.arrival = Arrival.Event;
    if (discrete && discrete.conditions.count > 0) {
      this.writeInputs();
      discrete.detect();
      this.noteArrival();
    }
  }

  /** Sends the outputs that it has in initialisation mode. FMI 1 has none there. */
  showInitialOutputs(): void {
    if (this.frame.instance.description.fmiVersion === 1) return;
    this.frame.modes.writeInputs();
    this.outputs.publishInitial(true);
  }

  exitInitialization(): void {
    this.hasNewInputs = false;
    this.resume(this.frame.modes.exitInitialization());
  }

  /** After `exitInitialization`, at the start time. */
  start(): void {
    const { timeline, discrete } = this.frame;
    timeline.moveTo(timeline.now);
    this.outputs.publishInitial(false);
    if (this.hasEnded) this.end();
    else discrete?.begin();
  }

  reenterInitialization(): void {
    this.arrival = 0;
    this.frame.modes.reenterInitialization();
  }

  /** An internal event that is not busy. */
  sample(): void {
    if (this.isAtPoint) this.outputs.sample();
    this.isAtPoint = false;
  }

  /** Begins an internal event, and says what the FMU itself has to do in it. */
  begin(): Occasion | undefined {
    const { timeline, inputs, discrete, table, modes } = this.frame;
    const { arrival, showsInputs } = this;
    this.showsInputs = false;
    if (arrival & Arrival.Terminate) {
      discrete?.fire();
      modes.hasEnded = true;
      return undefined;
    }
    if (arrival !== 0) this.chatter.note(timeline.now, 'the FMU');
    if (this.isAtPoint) for (const input of this.late.splice(0)) this.take(...input);
    const tableInputs = table?.apply(inputs, timeline);
    const hasJumped = tableInputs === 'jumped';
    this.hasNewInputs ||= tableInputs === 'moved';
    // A jump is written in the event, so that the outputs that it changes are sent.
    if (!hasJumped && !showsInputs) this.writeInputs();
    const isWaiting = inputs.continuous.unwritten;
    this.arrival = 0;
    const hasFired = discrete?.fire() === true;
    const restart = discrete?.takeRestart();
    const isOwn = arrival !== 0 || timeline.eventTick <= timeline.now || hasJumped;
    const hasEvent = !this.defersInputs && (isOwn || inputs.pending.size > 0 || inputs.continuous.unwritten);
    const hasDrift = isWaiting && tableInputs === 'moved' && !showsInputs && this.frame.usesEventMode;
    return restart || hasEvent ? { restart, isOwn: isOwn || hasFired, hasDrift } : undefined;
  }

  handle({ restart, hasDrift }: Occasion): void {
    const { modes, inputs, timeline } = this.frame;
    if (restart) modes.reenterInitialization(restart);
    else modes.enterEvent();
    if (hasDrift && !restart) this.outputs.overlook(() => inputs.continuous.write(timeline.time));
    this.resume(restart ? modes.exitInitialization() : modes.handleEvent());
    this.hasNewInputs = false;
  }

  finish(): void {
    this.outputs.publish(this.isAtPoint || this.hasEnded);
    this.isAtPoint = false;
    if (this.hasEnded) return this.end();
    this.frame.discrete?.detect();
    this.noteArrival();
  }

  private get hasWork(): boolean {
    const { timeline, discrete, inputs } = this.frame;
    if (this.arrival !== 0 || this.showsInputs || timeline.eventTick <= timeline.now) return true;
    if (this.frame.outbox.hasLaterRounds) return true;
    return (inputs.pending.size > 0 && !this.defersInputs) || (discrete !== undefined && discrete.isDue);
  }

  private take({ port, variable, element }: Inlet, value: Value, time: number): void {
    const { inputs, discrete } = this.frame;
    if (element !== undefined && typeof value === 'number') inputs.continuous.hold(element, value);
    else if (variable) inputs.set(variable, value, time);
    else return discrete?.receive(port, value);
    this.hasNewInputs = true;
  }

  /** Where the FMU could not be read afterwards, they wait for its event or its next step. */
  private writeInputs(): void {
    const { motion, frame } = this;
    if (!motion.canRefresh || (frame.isStrict && this.arrival !== 0)) return;
    frame.inputs.continuous.write(frame.timeline.time);
    motion.refresh();
  }

  private resume(resumption: Resumption | undefined): void {
    if (!resumption) return;
    this.motion.resume(resumption);
    this.motion.refresh();
  }

  private end(): void {
    this.frame.inform(`the FMU ended its simulation at ${this.frame.timeline.time}`);
  }
}

import type { Description, InitContext, Plugin } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import type { Variable } from '../../../src/fmi/index.js';
import type { DiscreteSide } from '../discrete/side.js';
import type { Assembly } from './assemble.js';
import { ChatterGuard } from './chatter.js';
import { Arrival, type ContinuousPart, type PointStepper } from './continuous-part.js';
import type { Inputs } from './inputs.js';
import type { Modes } from './modes.js';
import type { Outputs } from './outputs.js';
import type { Ports } from './ports.js';
import type { StartUp } from './start-up.js';
import type { TableInput } from './table-input.js';
import type { Timeline } from './timeline.js';
import { isClocked } from './variables.js';

/** Where the values of one input port go: to a variable, perhaps straight into the block, or to a discrete part. */
interface Inlet {
  port: string;
  variable?: Variable;
  element?: number;
}

/**
 * An FMU as a DEV&DESS model, after MECSYCO's wrapper (Camus and others, 2016).
 *
 * 1. The next internal event is the earliest of the next communication point, a time event, a row of the input table
 *    and whatever the continuous part finds when it looks ahead to the first of those.
 * 2. An input or an internal event brings the continuous part to its exact time.
 * 3. A continuous input is then merely stored. Any other makes an internal event in the next microstep, so that all
 *    inputs of one microstep act together.
 * 4. An internal event runs the discrete parts, then the FMU's own event or its restart, and emits what changed.
 *    A condition that all this has made true fires in the next microstep.
 */
export class Wrapper implements Plugin {
  private part!: ContinuousPart;
  private timeline!: Timeline;
  private ports!: Ports;
  private inputs!: Inputs;
  private outputs!: Outputs;
  private modes!: Modes;
  private startUp!: StartUp;
  private discrete?: DiscreteSide;
  private table?: TableInput;
  private readonly inlets = new Map<string, Inlet>();
  private lastInlet: Inlet = { port: '' };

  private phase: 'initializing' | 'running' | 'ended' = 'initializing';
  /** Set while nothing but communication points lies ahead, unless the FMU says so. This skips every other check. */
  private points: PointStepper | undefined = undefined;
  private isPlanned = false;
  private nextTick = 0;
  /** Arrival bits that wait for an internal event. */
  private arrival = 0;
  private hasNewInputs = false;
  /** Inputs that wait for the next communication point of an FMU with a fixed step. */
  private readonly late: [Inlet, Value, number][] = [];
  private readonly chatter = new ChatterGuard();

  constructor(
    private readonly assemble: (context: InitContext) => Promise<Assembly>,
    private readonly inform: (message: string) => void,
  ) {}

  async init(context: InitContext): Promise<Description> {
    Object.assign(this, await this.assemble(context));
    const { inputs, outputs, linked } = this.ports;
    for (const { name } of inputs) {
      const variable = linked.get(name);
      this.inlets.set(name, { port: name, variable, element: variable && this.inputs.elementOf(variable) });
    }
    // A look ahead can leave traces, such as the first guess for an algebraic loop, so none may depend on placement.
    const confluent = context.linkedInputs.length > 0 && !this.part.isLazy;
    const variables = this.part.instance.description.variables.map(({ name }) => name);
    return { inputs, outputs, confluent, variables };
  }

  getNextInternalEventTime(): number {
    if (!this.isPlanned) this.plan();
    return this.nextTick / this.timeline.ticksPerUnit;
  }

  processInternalEvent(): void {
    if (!this.isPlanned) this.plan();
    const { points, outputs } = this;
    outputs.clear();
    if (points === undefined) return this.takeEvent();
    this.isPlanned = false;
    this.arrival = points.advanceToPoint();
    this.timeline.moveToPoint();
    if (this.arrival === 0) return outputs.sample();
    this.points = undefined;
    this.transition(true);
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    this.outputs.collect(emit);
  }

  getOutputEvent(port: string): Value | undefined {
    let found: Value | undefined;
    this.outputs.collect((output, value) => {
      if (this.ports.outputs[output].name === port) found = value;
    });
    return found;
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    if (port !== this.lastInlet.port) this.lastInlet = this.inlets.get(port) as Inlet;
    const { element } = this.lastInlet;
    // Just after a communication point, a number can simply ride along with the next step.
    const rides = this.points !== undefined && !this.isPlanned && element !== undefined && typeof value === 'number';
    if (rides && this.timeline.now !== this.timeline.startTick) this.inputs.continuous.hold(element, value);
    else this.receive(this.lastInlet, value, time);
  }

  close(): void {
    this.part?.instance.close();
  }

  private receive(inlet: Inlet, value: Value, time: number): void {
    const { timeline, phase } = this;
    if (phase === 'ended') return;
    this.points = undefined;
    const tick = timeline.tickOf(time);
    if (tick !== timeline.now && this.part.hasFixedStep) return void this.late.push([inlet, value, time]);
    if (this.isPlanned && phase === 'running') this.moveTo(tick);
    if (tick === timeline.startTick) this.noteInitialValue(inlet, value);
    this.take(inlet, value, time);
  }

  private takeEvent(): void {
    if (this.phase === 'initializing') {
      this.initialize();
    } else {
      const isPoint = this.moveTo(this.nextTick);
      if (isPoint && !this.hasWork() && !this.table && this.late.length === 0) this.outputs.sample();
      else this.transition(isPoint);
    }
    const isPlain = this.phase === 'running' && !this.discrete && !this.table && this.timeline.eventTick === Infinity;
    this.points = isPlain ? this.part.points : undefined;
  }

  private plan(): void {
    const { points } = this;
    this.nextTick = this.timeline.pointTick;
    if (points === undefined || this.nextTick === Infinity) {
      this.points = undefined;
      this.planAmongEvents();
    } else if (!points.lookAheadToPoint()) {
      this.nextTick = points.tick;
      this.points = undefined;
    }
    this.isPlanned = true;
  }

  private planAmongEvents(): void {
    const { timeline, part } = this;
    if (this.hasNewInputs && this.phase === 'running') this.absorbInputs();
    if (this.phase !== 'running') {
      this.nextTick = this.phase === 'ended' ? Infinity : timeline.now;
    } else if (this.hasWork()) {
      this.nextTick = timeline.now;
    } else if (timeline.pointTick === Infinity) {
      this.nextTick = Infinity;
    } else {
      let barrier = Math.min(timeline.eventTick, timeline.stopTick);
      if (this.discrete) barrier = Math.min(barrier, this.discrete.nextTick);
      if (this.table) barrier = Math.min(barrier, this.table.nextTick);
      const limit = part.hasFixedStep ? timeline.pointTick : Math.min(barrier, timeline.pointTick);
      this.nextTick = part.lookAhead(limit, barrier);
    }
  }

  private hasWork(): boolean {
    const { timeline, discrete } = this;
    const hasEvent = this.arrival !== 0 || timeline.eventTick <= timeline.now || this.inputs.pending.size > 0;
    return hasEvent || (discrete !== undefined && discrete.isDue);
  }

  /** Returns whether the tick is a communication point. */
  private moveTo(tick: number): boolean {
    const { timeline, discrete } = this;
    const moves = tick !== timeline.now;
    this.isPlanned = false;
    this.arrival |= this.part.advance(tick);
    const isPoint = timeline.moveTo(tick);
    if (discrete && moves) discrete.detect();
    return isPoint;
  }

  private take({ port, variable, element }: Inlet, value: Value, time: number): void {
    if (element !== undefined && typeof value === 'number') this.inputs.continuous.hold(element, value);
    else if (variable) this.inputs.set(variable, value, time);
    else return this.discrete?.receive(port, value);
    this.hasNewInputs = true;
  }

  private absorbInputs(): void {
    const { discrete, inputs } = this;
    this.hasNewInputs = false;
    // The event that is to come takes the continuous inputs too.
    if (inputs.pending.size > 0 || this.arrival !== 0) return;
    if (this.part.inputsChanged()) this.arrival = Arrival.Event;
    if (discrete && discrete.conditions.count > 0) {
      inputs.continuous.write(this.timeline.time);
      discrete.detect();
    }
  }

  private noteInitialValue({ variable }: Inlet, value: Value): void {
    if (!variable || isClocked(variable) || !this.startUp.takesInitialValues) return;
    if (!this.inputs.differs(variable, value)) return;
    if (this.phase === 'running') this.modes.reenterInitialization();
    this.phase = 'initializing';
    this.arrival = 0;
    this.startUp.noteChange();
  }

  private initialize(): void {
    const { modes, outputs, timeline } = this;
    const task = this.startUp.next();
    this.isPlanned = false;
    if (task === 'show' && this.part.instance.description.fmiVersion > 1) {
      modes.writeInputs();
      outputs.publishInitial(true);
    }
    if (task !== 'finish') return;
    this.hasNewInputs = false;
    modes.exitInitialization();
    timeline.moveTo(timeline.now);
    outputs.publishInitial(false);
    this.phase = 'running';
    if (modes.hasEnded) this.end();
    else this.discrete?.begin();
  }

  private transition(isPoint: boolean): void {
    const { timeline, inputs, outputs, modes, discrete, arrival } = this;
    this.arrival = 0;
    if (arrival & Arrival.Terminate) {
      discrete?.fire();
      outputs.publish(true);
      return this.end();
    }
    if (arrival !== 0) this.chatter.note(timeline.now, 'the FMU');
    for (const input of this.late.splice(0)) this.take(...input);
    const tableInputs = this.table?.apply(inputs, timeline);
    const hasJumped = tableInputs === 'jumped';
    this.hasNewInputs ||= tableInputs === 'moved';
    // A jump is written in the event, so that the outputs that it changes are sent.
    if (!hasJumped) inputs.continuous.write(timeline.time);
    const hasFired = discrete?.fire() === true;
    const restart = discrete?.takeRestart();
    const isOwn = arrival !== 0 || timeline.eventTick <= timeline.now || hasJumped;
    if (isOwn || restart || inputs.pending.size > 0 || inputs.continuous.unwritten) {
      outputs.beforeEvent();
      if (restart) modes.reenterInitialization(restart);
      if (restart) modes.exitInitialization();
      else modes.handleEvent();
      outputs.afterEvent(isOwn || hasFired);
      this.hasNewInputs = false;
    }
    outputs.publish(isPoint || modes.hasEnded);
    if (modes.hasEnded) this.end();
    else discrete?.detect();
  }

  private end(): void {
    this.phase = 'ended';
    this.inform(`the FMU ended its simulation at ${this.timeline.time}`);
  }
}

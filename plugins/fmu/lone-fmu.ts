import type { Description, InitContext, Plugin } from '../../src/protocol/plugin.js';
import { toTick } from '../../src/protocol/time.js';
import type { Value } from '../../src/protocol/values.js';
import type { Driver } from './cosim/driver.js';
import { LoneSteps } from './cosim/lone-steps.js';
import { Equations } from './exchange/equations.js';
import { Integration } from './exchange/integration.js';
import { assemble, isCoSimulation, type AnyFrame, type Blueprint } from './model/assemble.js';
import { FmuModel, type Inlet } from './model/fmu-model.js';
import type { Method } from './model/frame.js';
import { StartUp } from './model/start-up.js';

/** The plugin of an FMU that is in no system. It exists before `init`, which makes all the rest. */
export class LoneFmu implements Plugin {
  private frame?: AnyFrame;
  private running?: RunningFmu;

  constructor(private readonly blueprint: Blueprint) {}

  async init(context: InitContext): Promise<Description> {
    const { coupling, isInCycle } = this.blueprint.setup;
    this.frame = await assemble(this.blueprint, context);
    this.running = new RunningFmu(this.frame, context.ticksPerUnit, coupling.method === 'auto' && !isInCycle);
    return this.running.description;
  }

  getNextInternalEventTime(): number {
    return this.running!.nextTime();
  }

  processInternalEvent(): void {
    this.running!.takeEvent();
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    this.running!.model.outputs.collect(emit);
  }

  getOutputEvent(port: string): Value | undefined {
    let found: Value | undefined;
    this.collectOutputs((output, value) => {
      if (this.frame!.ports.outputs[output].name === port) found = value;
    });
    return found;
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.running!.takeInput(value, time, port);
  }

  close(): void {
    this.frame?.instance.close();
  }
}

/** Takes one model through the kernel's calls: plans its next event, and brings it to each event or input. */
class RunningFmu {
  readonly model: FmuModel;
  readonly description: Description;
  private readonly method: Method;
  private readonly startUp: StartUp;
  /** Offered by a method that has no events to look for. */
  private readonly plainSteps?: Driver;
  /** Set while nothing but communication points lies ahead, unless the FMU says so. This skips every other check. */
  private points: Driver | undefined = undefined;
  private lastInlet: Inlet = { port: '', isVisible: false };
  private isInitializing = true;
  private isPlanned = false;
  private nextTick = 0;

  constructor(
    private readonly frame: AnyFrame,
    private readonly ticksPerUnit: number,
    correctsPoints: boolean,
  ) {
    const isInterruptible = frame.context.linkedInputs.length > 0;
    let isLazy = false;
    if (isCoSimulation(frame)) {
      const steps = (this.method = new LoneSteps(frame, isInterruptible));
      this.model = new FmuModel(frame, steps.driver, correctsPoints);
      this.plainSteps = steps.isPlain ? steps.driver : undefined;
      isLazy = steps.isLazy;
    } else {
      const equations = new Equations(frame);
      const integration = (this.method = new Integration([equations], { isInterruptible }));
      this.model = new FmuModel(frame, integration.motionOf(equations), correctsPoints);
    }
    this.startUp = new StartUp(frame.ports.linked.size > 0, frame.context.warn);
    // A look ahead can leave traces, such as the first guess for an algebraic loop, so none may depend on placement.
    this.description = { ...this.model.description, confluent: isInterruptible && !isLazy };
  }

  nextTime(): number {
    if (!this.isPlanned) this.plan();
    return this.nextTick / this.ticksPerUnit;
  }

  takeEvent(): void {
    if (!this.isPlanned) this.plan();
    const { points, model } = this;
    model.outputs.clear();
    this.isPlanned = false;
    if (points === undefined) return this.isInitializing ? this.initialize() : this.takeAnyEvent();
    if (points.advanceToPoint()) {
      this.frame.timeline.moveToPoint();
      return model.outputs.sample();
    }
    this.takeAnyEvent();
  }

  takeInput(value: Value, time: number, port: string): void {
    const { model } = this;
    if (port !== this.lastInlet.port) this.lastInlet = model.inlet(port);
    const inlet = this.lastInlet;
    const { timeline, inputs } = this.frame;
    // Just after a communication point, a number can simply ride along with the next step.
    const rides = this.points !== undefined && !this.isPlanned && !(inlet.isVisible && model.correctsPoints);
    if (rides && inlet.element !== undefined && typeof value === 'number' && timeline.now !== timeline.startTick) {
      return inputs.continuous.hold(inlet.element, value);
    }
    const tick = toTick(time, this.ticksPerUnit);
    this.points = undefined;
    if (!model.hasEnded && !model.isLate(tick)) {
      if (this.isPlanned && !this.isInitializing) this.moveTo(tick);
      if (tick === timeline.startTick) this.noteInitialValue(inlet, value);
    }
    model.receive(inlet, value, tick);
  }

  private plan(): void {
    const { points } = this;
    this.nextTick = this.frame.timeline.pointTick;
    if (points === undefined || this.nextTick === Infinity) {
      this.points = undefined;
      this.nextTick = this.planAmongEvents();
    } else if (!points.lookAheadToPoint()) {
      this.nextTick = points.tick;
      this.points = undefined;
    }
    this.isPlanned = true;
  }

  private planAmongEvents(): number {
    const { model } = this;
    if (this.isInitializing) return this.frame.timeline.now;
    if (model.hasEnded) return Infinity;
    if (model.hasNewInputs) model.absorbInputs();
    if (model.isDue) return this.frame.timeline.now;
    return model.limit === Infinity ? Infinity : this.method.lookAhead(model.limit, model.barrier);
  }

  private takeAnyEvent(): void {
    const { model } = this;
    this.moveTo(this.nextTick);
    if (model.isAtPoint && !model.isBusy) {
      model.sample();
    } else {
      const occasion = model.begin();
      if (occasion) {
        model.outputs.beforeEvent();
        model.handle(occasion);
        model.outputs.afterEvent(occasion.isOwn);
      }
      model.finish();
    }
    this.choosePath();
  }

  private choosePath(): void {
    const { discrete, table, timeline } = this.frame;
    const isQuiet = !discrete && !table && timeline.eventTick === Infinity;
    this.points = isQuiet && !this.model.hasEnded && !this.model.isDue ? this.plainSteps : undefined;
  }

  private moveTo(tick: number): void {
    this.isPlanned = false;
    this.method.advance(tick);
    this.model.arrive(tick);
  }

  private noteInitialValue(inlet: Inlet, value: Value): void {
    if (!this.startUp.takesInitialValues || !this.model.isNewInitialValue(inlet, value)) return;
    if (!this.isInitializing) this.model.reenterInitialization();
    this.isInitializing = true;
    this.startUp.noteChange();
  }

  private initialize(): void {
    const task = this.startUp.next();
    if (task === 'show') this.model.showInitialOutputs();
    if (task !== 'finish') return;
    this.model.exitInitialization();
    this.model.start();
    this.isInitializing = false;
    this.choosePath();
  }
}

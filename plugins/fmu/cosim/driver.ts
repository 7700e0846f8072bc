import { RunError } from '../../../src/protocol/errors.js';
import { StepFlag, type CoSimulation, type SavedState, type Stepper } from '../../../src/fmi/index.js';
import type { ContinuousInputs } from '../wrapper/continuous-inputs.js';
import { Arrival, type Frame, type PointStepper } from '../wrapper/continuous-part.js';
import type { Timeline } from '../wrapper/timeline.js';
import { InputSlopes } from './input-slopes.js';

/** Failed steps, each tried again at half its size, before the FMU is taken to be stuck. */
const MOST_RETRIES = 10_000;

interface DriverSettings {
  hasFixedStep: boolean;
  savesState: boolean;
  /** It steps only once time has arrived. */
  isLazy: boolean;
  outputOrder: number;
}

/** Makes the steps of a co-simulation FMU, and knows where it stands, which may be ahead of the present. */
export class Driver implements PointStepper {
  tick: number;
  private time: number;
  /** The tick and the time that the step in progress aims at. */
  private target = NaN;
  private end = NaN;
  private arrival = 0;
  /** Why the FMU cannot reach `tick`. It is thrown only if time gets there, since an input may yet avert it. */
  private failure?: RunError;
  private retries = 0;

  private readonly saved?: SavedState;
  private savedTick = 0;
  private savedTime = 0;

  private readonly timeline: Timeline;
  private readonly inputs: ContinuousInputs;
  private readonly slopes: InputSlopes;
  private readonly stepper: Stepper;
  private readonly hasFixedStep: boolean;
  private readonly isLazy: boolean;

  constructor(
    private readonly instance: CoSimulation,
    { timeline, inputs, outputs }: Frame,
    { hasFixedStep, savesState, isLazy, outputOrder }: DriverSettings,
  ) {
    this.tick = timeline.now;
    this.time = timeline.time;
    this.timeline = timeline;
    this.inputs = inputs;
    this.slopes = new InputSlopes(instance, inputs, outputOrder);
    this.stepper = instance.stepper(inputs.block, outputs);
    this.hasFixedStep = hasFixedStep;
    this.isLazy = isLazy;
    this.saved = savesState ? instance.savedState() : undefined;
  }

  /** False after a step that failed. */
  get isReadable(): boolean {
    return this.failure === undefined;
  }

  /** The FMU has been initialised at the present time. */
  startOver(): void {
    this.time = this.timeline.time;
  }

  /** Steps to the target, or less far if the FMU returns early, ends or manages only a shorter step. */
  stepToward(target: number): void {
    if (this.saved) this.save(this.saved);
    this.aimAt(target);
    this.stepOrRetry();
  }

  /** Takes the last step again, to another target. */
  redo(target: number): void {
    this.rollBack();
    this.aimAt(target);
    this.stepOrRetry();
  }

  /** Brings the FMU to this tick for good, and returns Arrival bits. */
  commit(tick: number): number {
    if (this.tick !== tick) this.reach(tick);
    if (this.failure) throw this.failure;
    const { arrival } = this;
    this.arrival = 0;
    return arrival;
  }

  lookAheadToPoint(): boolean {
    return this.isLazy || this.stepToPoint();
  }

  advanceToPoint(): number {
    if (this.isLazy) this.stepToPoint();
    return this.commit(this.timeline.pointTick);
  }

  /** Returns whether it got there. */
  private stepToPoint(): boolean {
    const { timeline } = this;
    this.target = timeline.pointTick;
    this.end = timeline.pointTime;
    this.stepOrRetry();
    return this.tick === timeline.pointTick;
  }

  private reach(tick: number): void {
    if (this.tick > tick) {
      this.rollBack();
      this.aimAt(tick);
      if (this.tick < tick) this.stepOrRetry();
    }
    while (this.tick < tick && this.arrival === 0 && !this.failure) this.stepToward(tick);
    // After an early return `time` lags behind, and the next step makes up for it.
    this.tick = tick;
  }

  private save(saved: SavedState): void {
    this.inputs.write(this.time);
    saved.save();
    this.savedTick = this.tick;
    this.savedTime = this.time;
  }

  private rollBack(): void {
    this.saved?.restore();
    this.tick = this.savedTick;
    this.time = this.savedTime;
    this.arrival = 0;
    this.failure = undefined;
  }

  private aimAt(target: number): void {
    this.target = target;
    this.end = this.timeline.timeOf(target);
  }

  private stepOrRetry(): void {
    const failure = this.step();
    if (failure) this.retry(failure);
    else this.retries = 0;
  }

  private retry(firstFailure: RunError): void {
    let failure: RunError | undefined = firstFailure;
    while (failure && this.target - this.tick > 1 && this.retries++ < MOST_RETRIES && this.recover(failure)) {
      this.aimAt(this.tick + Math.floor((this.target - this.tick) / 2));
      failure = this.step();
    }
    if (!failure) return;
    this.failure = failure;
    this.tick = this.target;
  }

  /** Whether the FMU is back at the start of a step that failed. In FMI 3, a discarded step leaves it there. */
  private recover(failure: RunError): boolean {
    if (this.hasFixedStep) return false;
    if (!this.saved) return failure instanceof DiscardedStep && this.instance.description.fmiVersion === 3;
    try {
      this.rollBack();
    } catch {
      throw failure;
    }
    return true;
  }

  private step(): RunError | undefined {
    const { inputs, time, end } = this;
    const size = this.hasFixedStep ? this.timeline.step : end - time;
    if (inputs.varying || this.slopes.areSet) this.slopes.write(time);
    let flags: number;
    try {
      flags = this.stepper.step(time, size, inputs.unwritten, false);
    } catch (error) {
      if (error instanceof RunError) return error;
      throw error;
    }
    inputs.unwritten = false;
    if (flags !== 0) return this.endUnusually(flags);
    this.tick = this.target;
    this.time = end;
    return undefined;
  }

  private endUnusually(flags: number): RunError | undefined {
    const { target, end } = this;
    const { reachedTime } = this.stepper;
    const terminates = (flags & StepFlag.Terminate) !== 0;
    if (flags & StepFlag.Discard && !terminates) return new DiscardedStep(this.time, end);
    const isEarly = (terminates || flags & StepFlag.EarlyReturn) && reachedTime < end;
    this.tick = isEarly ? Math.min(Math.max(this.timeline.tickOf(reachedTime), this.tick + 1), target) : target;
    this.time = isEarly ? reachedTime : end;
    this.arrival = terminates ? Arrival.Terminate : Arrival.Event;
    return undefined;
  }
}

class DiscardedStep extends RunError {
  constructor(from: number, to: number) {
    super(`the FMU discarded the step from ${from} to ${to}`, { hint: 'A shorter step may get it through.' });
  }
}

import { StepFlag, type CoSimulation, type SavedState, type Stepper, type Variable } from '../../../src/fmi/index.js';
import { RunError } from '../../../src/protocol/errors.js';
import type { ContinuousInputs } from '../model/continuous-inputs.js';
import { Arrival, type Frame, type Motion, type Resumption } from '../model/frame.js';
import type { Timeline } from '../model/timeline.js';
import type { Rewindable } from './explorer.js';
import { InputSlopes } from './input-slopes.js';
import { tryRollback } from './rollback-trial.js';

/** Failed steps, each tried again at half its size, before the FMU is taken to be stuck. */
const MOST_RETRIES = 10_000;

interface DriverSettings {
  savesState: boolean;
  /** `lookAheadToPoint` leaves the step until time has arrived. */
  isLazy?: boolean;
  /** Between a save and its restore, as the nudges and probes of a system do. */
  takesSeveralSteps?: boolean;
}

/**
 * Makes the steps of a co-simulation FMU, and knows where it stands, which may be ahead of the present.
 *
 * The standard allows no get between a set and the next step. So to see what a set has changed, the FMU is nudged: it
 * takes a step of next to no length, which the following step makes up for.
 */
export class Driver implements Motion, Rewindable {
  readonly nudge?: () => void;
  tick: number;
  private time: number;
  /** The tick and the time that the step in progress aims at. */
  private target = NaN;
  private end = NaN;
  private arrival = 0;
  /** Its model has taken an arrival that forbids further steps until it has been handled. */
  private isHalted = false;
  /** For an FMU that passes over shorter steps than this. */
  leastNudge = 0;
  /** Why the FMU cannot reach `tick`. It is thrown only if time gets there, since an input may yet avert it. */
  private failure?: RunError;
  private retries = 0;
  /** Another thread is taking the step in progress. */
  private isAside = false;

  private readonly saved?: SavedState;
  private savedTick = 0;
  private savedTime = 0;
  private savedAwaitsStep = false;
  /** The saved state may yet be restored, and the FMU understands being told so. */
  private announcesRollback = false;
  private understandsAnnouncement?: boolean;

  private readonly timeline: Timeline;
  private readonly inputs: ContinuousInputs;
  private readonly slopes: InputSlopes;
  private readonly stepper: Stepper;
  private readonly hasFixedStep: boolean;
  private readonly defersInputs: boolean;
  private readonly isLazy: boolean;
  private readonly takesSeveralSteps: boolean;

  constructor(
    private readonly frame: Frame<CoSimulation>,
    { savesState, isLazy = false, takesSeveralSteps = false }: DriverSettings,
  ) {
    const { instance, timeline } = frame;
    this.tick = timeline.now;
    this.time = timeline.time;
    this.timeline = timeline;
    this.inputs = frame.inputs.continuous;
    this.slopes = new InputSlopes(instance, this.inputs, frame.outputOrder);
    this.stepper = instance.stepper(this.inputs.block, frame.observed);
    this.hasFixedStep = frame.hasFixedStep;
    this.defersInputs = frame.hasFixedStep && frame.isStrict;
    this.isLazy = isLazy;
    this.takesSeveralSteps = takesSeveralSteps;
    this.saved = savesState ? instance.savedState() : undefined;
    if (frame.options.rollback && !savesState)
      frame.context.warn('rollback has no effect, as no step of this FMU is ever taken back');
    if (frame.isStrict && !frame.hasFixedStep) this.nudge = () => void this.creep(this.nudgeSize);
  }

  get isReadable(): boolean {
    return this.failure === undefined;
  }

  /** It has no event to handle first, and has not ended or failed. */
  get mayStep(): boolean {
    return this.arrival === 0 && !this.isHalted && this.failure === undefined && !this.frame.modes.hasEnded;
  }

  get canRefresh(): boolean {
    return !this.frame.isStrict || (!this.hasFixedStep && this.mayStep && this.timeline.eventTick > this.tick);
  }

  refresh(): void {
    if (this.inputs.awaitsStep) this.nudge?.();
  }

  resume({ initialized }: Resumption): void {
    const { instance, usesEventMode } = this.frame;
    if (initialized)
      [this.tick, this.time, this.arrival, this.failure] = [this.timeline.now, this.timeline.time, 0, undefined];
    this.isHalted = false;
    if (usesEventMode) instance.enterStepMode();
    if (initialized || usesEventMode) this.inputs.awaitsStep = false;
  }

  inputsChanged(): boolean {
    return false;
  }

  takeArrival(): number {
    const { arrival } = this;
    this.arrival = 0;
    this.isHalted ||= arrival === Arrival.Terminate || (arrival !== 0 && this.frame.usesEventMode);
    return arrival;
  }

  outputDerivative(output: Variable, order: number): number {
    return this.frame.instance.getOutputDerivative(output, order);
  }

  /** Takes a step this long without leaving its tick. False if it may not step on. */
  creep(size: number): boolean {
    if (!this.mayStep) return false;
    this.target = this.tick;
    this.end = this.time + size;
    const failure = this.step();
    if (!failure) return this.mayStep;
    throw new RunError(
      `${failure.message} (in a step of ${size.toPrecision(2)}, taken to see what its inputs change)`,
      {
        hint: 'If the FMU can only take whole steps, give it "sampleInputs: true".',
      },
    );
  }

  stepToward(target: number): void {
    this.save();
    this.stepOn(target);
  }

  redo(target: number): void {
    this.rollBack();
    this.stepOn(target);
  }

  /** As `stepToward`, but a rollback leads to where it led before. */
  stepOn(target: number): void {
    this.aimAt(target);
    this.stepOrRetry();
  }

  /** As `stepOn`, but on one of this many threads. Until `finishAside`, nothing else may touch the FMU. */
  startAside(target: number, threads: number): void {
    this.aimAt(target);
    this.prepareStep();
    this.stepper.start(this.time, this.size, this.inputs.unwritten, this.mayRollBack, threads);
    this.isAside = true;
  }

  /** False if no step was started. */
  finishAside(): boolean {
    if (!this.isAside) return false;
    this.stepOrRetry();
    return true;
  }

  /** Brings the FMU to this tick for good. */
  commit(tick: number): void {
    if (this.tick !== tick) this.reach(tick);
    if (this.failure) throw this.failure;
    this.announcesRollback = false;
  }

  /**
   * This and the next are the usual step, from one communication point to the next. They take no tick, since a double
   * that passes between functions is allocated. False if it has stopped short of the point.
   */
  lookAheadToPoint(): boolean {
    return this.isLazy || this.stepToPoint();
  }

  /** False if there is more to do at the point than to send outputs. */
  advanceToPoint(): boolean {
    if (this.isLazy) this.stepToPoint();
    this.commit(this.timeline.pointTick);
    return this.arrival === 0;
  }

  /** Where it saves state at all. */
  save(): void {
    if (!this.saved) return;
    if (this.defersInputs) this.frame.modes.writeInputs();
    this.inputs.write(this.time);
    this.saved.save();
    this.savedTick = this.tick;
    this.savedTime = this.time;
    this.savedAwaitsStep = this.inputs.awaitsStep;
    if (this.takesSeveralSteps) this.tryRollbackOnce();
    this.announcesRollback = this.understandsAnnouncement ?? true;
  }

  rollBack(): void {
    this.saved?.restore();
    this.tick = this.savedTick;
    this.time = this.savedTime;
    this.inputs.awaitsStep = this.savedAwaitsStep;
    this.arrival = 0;
    this.failure = undefined;
    this.tryRollbackOnce();
  }

  private tryRollbackOnce(): void {
    if (this.understandsAnnouncement !== undefined || !this.saved || !this.nudge || this.frame.usesEventMode) return;
    if (this.frame.options.rollback === 'snapshot') this.understandsAnnouncement = false;
    else if (this.mayStep) this.understandsAnnouncement = tryRollback(this.frame, this.saved, this.time);
  }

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
      else this.refresh();
    }
    while (this.tick < tick && !this.failure && (this.arrival === 0 || this.passEvent())) this.stepToward(tick);
    // After an early return `time` lags behind, and the next step makes up for it.
    this.tick = tick;
  }

  /** After part of a discarded step, an FMU that was to go further may ask for an event. Returns whether it can go on. */
  private passEvent(): boolean {
    const { modes, usesEventMode, returnsEarly } = this.frame;
    if (this.arrival !== Arrival.Event || !usesEventMode || returnsEarly) return false;
    modes.enterEvent();
    const resumption = modes.handleEvent();
    // Its model is yet to hear of an end.
    modes.hasEnded = false;
    this.arrival = resumption ? 0 : Arrival.Terminate;
    if (resumption) this.resume(resumption);
    return resumption !== undefined;
  }

  private get nudgeSize(): number {
    const { timeline, time } = this;
    return Math.max(timeline.nudgeAt(time), Math.min(this.leastNudge, (timeline.nudgedStop - time) / 16));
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
    if (!this.saved) return failure instanceof DiscardedStep && this.frame.instance.description.fmiVersion === 3;
    try {
      this.rollBack();
    } catch {
      throw failure;
    }
    return true;
  }

  private get size(): number {
    return this.hasFixedStep ? this.timeline.step : this.end - this.time;
  }

  private get mayRollBack(): boolean {
    return this.announcesRollback && this.time > this.savedTime;
  }

  private prepareStep(): void {
    const { time } = this;
    // Nudges may have taken it past a tick that lies very near.
    if (this.end <= time && this.nudge) this.end = time + this.timeline.nudgeAt(time);
    if (this.defersInputs && this.frame.inputs.pending.size > 0) this.frame.modes.writeInputs();
    if (this.inputs.varying || this.slopes.areSet) this.slopes.write(time, this.end);
  }

  private step(): RunError | undefined {
    const { inputs, stepper, isAside } = this;
    if (isAside) this.isAside = false;
    else this.prepareStep();
    let flags: number;
    try {
      flags = isAside ? stepper.finish() : stepper.step(this.time, this.size, inputs.unwritten, this.mayRollBack);
    } catch (error) {
      if (error instanceof RunError) return error;
      throw error;
    }
    inputs.unwritten = inputs.awaitsStep = false;
    if (flags !== 0) return this.endUnusually(flags);
    this.tick = this.target;
    this.time = this.end;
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

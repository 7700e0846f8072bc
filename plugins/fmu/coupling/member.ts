import type { CoSimulation, DirectionalDerivative, Evaluator, NumberBlock, Variable } from '../../../src/fmi/index.js';
import { Driver } from '../cosim/driver.js';
import type { Equations } from '../exchange/equations.js';
import type { Frame } from '../model/frame.js';
import type { Connection } from './connection.js';
import { History } from './history.js';
import type { Creep, Unit } from './probe.js';

/** Which member is being called, so that a failure can be blamed on it. */
export interface Attention {
  member: number;
}

export interface MemberParts {
  index: number;
  attention: Attention;
  /** The variables that links inside the system read. */
  tapped: readonly Variable[];
}

/** One FMU of a system, as its links see it: numbers that can be read off it, and inputs that they may follow. */
export abstract class Member {
  readonly index: number;
  readonly tapped: readonly Variable[];
  readonly taps: NumberBlock;
  /** One for each element of `taps`. */
  readonly histories: History[];
  /** Each Connection enters itself here. */
  readonly inputs: Connection[] = [];
  isInitializing = true;
  /** An input has changed that its taps or conditions may follow. */
  isStale = true;
  /** One has changed that its outputs may follow, which matters only when they are sent. */
  hasStaleOutputs = false;
  /** Its model has begun an event that the FMU has yet to handle. */
  hasEventToHandle = false;
  /** Whether it stands at the tick for which values are being passed on. */
  abstract standsAt(tick: number): boolean;
  /** The highest degree of the polynomials that its inputs can follow. */
  abstract readonly inputDegree: number;
  /** Whether it can show what new inputs change, where it stands. */
  abstract readonly canReevaluate: boolean;
  private readonly attention: Attention;
  private derivative?: DirectionalDerivative;

  constructor(
    readonly frame: Frame,
    { index, attention, tapped }: MemberParts,
  ) {
    this.index = index;
    this.attention = attention;
    this.tapped = tapped;
    this.taps = frame.instance.numbers(tapped);
    this.histories = Array.from(this.taps.values, () => new History());
  }

  get name(): string {
    return this.frame.context.name;
  }

  get hasEnded(): boolean {
    return this.frame.modes.hasEnded;
  }

  /** FMI 1 has no values in initialisation mode, and the later versions show only their outputs. */
  get isReadable(): boolean {
    if (!this.isInitializing) return true;
    return this.frame.instance.description.fmiVersion > 1 && this.tapped.every((v) => v.causality === 'output');
  }

  attend(): void {
    this.attention.member = this.index;
  }

  /** Brings `taps` up to date with the inputs. */
  refresh(): void {
    if (!this.isStale || this.hasEnded) return;
    this.isStale = this.hasStaleOutputs = false;
    this.attend();
    if (!this.isInitializing) return this.reevaluate();
    this.frame.modes.writeInputs();
    if (this.isReadable) this.taps.read();
  }

  refreshOutputs(): void {
    this.isStale ||= this.hasStaleOutputs;
    this.refresh();
  }

  /** After a step or an event. */
  readTaps(): void {
    this.attend();
    this.taps.read();
  }

  record(tick: number): void {
    const { histories, taps } = this;
    for (let i = 0; i < histories.length; i++) histories[i].add(tick, taps.values[i]);
  }

  /** How each tap changes with one input, by the FMU's own account. Undefined if it gives none. */
  slopes(element: number): Float64Array | undefined {
    const { instance, inputs } = this.frame;
    const isOffered = instance.hasDirectionalDerivatives && this.tapped.every((v) => v.causality === 'output');
    if (!isOffered || this.isInitializing || !this.canReevaluate) return undefined;
    this.attend();
    this.derivative ??= instance.directionalDerivative(this.tapped, inputs.continuous.variables);
    this.derivative.seed.fill(0)[element] = 1;
    this.derivative.evaluate();
    return this.derivative.result;
  }

  protected abstract reevaluate(): void;
}

/** In nudges. The round-off of the time would swamp a shorter one. */
const SHORTEST_CREEP = 100;
/** As a share of the communication step. */
const LONGEST_NUDGE = 1e-6;
const NUDGE_GROWTH = 100;

export class SteppedMember extends Member implements Unit {
  readonly members = [this];
  readonly driver: Driver;
  readonly inputDegree: number;
  private readonly savesState: boolean;
  private nudges = 0;
  private nextTrial = 1;

  constructor(
    override readonly frame: Frame<CoSimulation>,
    parts: MemberParts,
    savesState: boolean,
  ) {
    super(frame, parts);
    this.savesState = savesState;
    this.driver = new Driver(frame, { savesState, takesSeveralSteps: true });
    const takesDerivatives = frame.instance.description.coSimulation!.canInterpolateInputs && !frame.samplesInputs;
    this.inputDegree = takesDerivatives ? Math.max(1, frame.outputOrder) : 0;
  }

  /** One with a fixed step can only take its step again, and only until its model has seen the result. */
  get canReevaluate(): boolean {
    const { driver, frame } = this;
    if (this.hasEventToHandle) return false;
    if (!frame.hasFixedStep) return driver.canRefresh;
    return this.savesState && driver.isReadable && driver.tick !== frame.timeline.now;
  }

  standsAt(tick: number): boolean {
    return this.isInitializing || (this.driver.tick === tick && this.driver.isReadable && !this.hasEnded);
  }

  /** The numbers last read off it, its taps first. */
  get reading(): number[] {
    return [...this.taps.values, ...this.frame.observed.values];
  }

  /** An FMU with event mode might ask for an event in the middle of a probe. */
  startCreeping(): Creep | undefined {
    const { timeline, hasFixedStep, usesEventMode } = this.frame;
    if (hasFixedStep || usesEventMode) return undefined;
    return (ticks) => {
      const size = ticks / timeline.ticksPerUnit;
      if (size < SHORTEST_CREEP * timeline.nudgeAt(timeline.time) || !this.driver.creep(size)) return undefined;
      this.taps.read();
      return this.reading;
    };
  }

  protected reevaluate(): void {
    const { driver, frame } = this;
    if (!this.canReevaluate) return;
    if (!frame.hasFixedStep) return this.nudge();
    driver.redo(driver.tick);
    if (driver.isReadable) this.taps.read();
  }

  /** Some FMUs pass over a very short step. So now and then, a nudge that has changed nothing is tried longer. */
  private nudge(): void {
    const { driver, taps } = this;
    const { timeline } = this.frame;
    const reading = (): string => String(this.reading);
    const before = ++this.nudges >= this.nextTrial ? reading() : undefined;
    driver.nudge!();
    taps.read();
    if (before === undefined) return;
    this.nextTrial = 2 * this.nudges;
    const usual = driver.leastNudge;
    const most = LONGEST_NUDGE * timeline.step;
    while (reading() === before && driver.leastNudge < most && driver.mayStep) {
      driver.leastNudge = Math.min(NUDGE_GROWTH * Math.max(driver.leastNudge, timeline.nudgeAt(timeline.time)), most);
      driver.nudge!();
      taps.read();
    }
    if (reading() === before) driver.leastNudge = usual;
  }
}

/** Where the members of a cluster stand while their solver tries points. No other member ever does. */
export const TRIAL = -Infinity;

export class SolvedMember extends Member {
  readonly inputDegree: number;
  readonly canReevaluate = true;
  tick: number;
  private readonly evaluateTaps: Evaluator;

  constructor(
    readonly equations: Equations,
    parts: MemberParts,
  ) {
    super(equations.frame, parts);
    this.tick = this.frame.timeline.now;
    this.inputDegree = this.frame.samplesInputs ? 0 : 3;
    this.evaluateTaps = equations.evaluator({ outputs: this.taps });
  }

  standsAt(tick: number): boolean {
    return this.tick === tick && !this.hasEnded;
  }

  protected reevaluate(): void {
    this.equations.visit(this.evaluateTaps);
    if (this.tick !== TRIAL) this.frame.observed.read();
  }
}

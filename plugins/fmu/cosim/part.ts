import type { CoSimulation, Variable } from '../../../src/fmi/index.js';
import type { ContinuousPart, Frame, PointStepper, Resumption } from '../wrapper/continuous-part.js';
import { Driver } from './driver.js';
import { Explorer } from './explorer.js';

export interface CoSimulationModes {
  eventMode: boolean;
  earlyReturn: boolean;
  isInterruptible: boolean;
}

/**
 * Moves a co-simulation FMU through time in one of three ways:
 *
 * - With state events, it explores: it saves the state and steps ahead, and rolls back if an input comes first.
 * - Where no input can come, it steps ahead without saving, and so learns in time of an early return or end.
 * - Otherwise it steps only once time has arrived, and never needs to go back.
 */
export class CoSimulationPart implements ContinuousPart {
  readonly usesEventMode: boolean;
  readonly hasFixedStep: boolean;
  readonly takesSignals: boolean;
  readonly outputOrder: number;
  isLazy = false;
  points?: PointStepper;
  private driver!: Driver;
  private explorer?: Explorer;
  private exploreTicks?: number;

  constructor(
    readonly instance: CoSimulation,
    private readonly modes: CoSimulationModes,
  ) {
    const offer = instance.description.coSimulation;
    this.usesEventMode = modes.eventMode;
    this.hasFixedStep = !offer?.canHandleVariableStepSize;
    this.takesSignals = offer?.canInterpolateInputs === true;
    this.outputOrder = offer?.maxOutputDerivativeOrder ?? 0;
  }

  attach(frame: Frame): void {
    const { instance, modes, hasFixedStep } = this;
    const hasConditions = frame.conditions.count > 0;
    const canExplore = instance.canSaveState && !hasFixedStep;
    const explores = canExplore && (hasConditions || (modes.earlyReturn && modes.isInterruptible));
    const isLazy = (this.isLazy = modes.isInterruptible && !explores);
    this.driver = new Driver(instance, frame, {
      hasFixedStep,
      savesState: explores,
      isLazy,
      outputOrder: this.outputOrder,
    });
    if (explores) this.explorer = new Explorer(this.driver, frame);
    else if (!hasConditions && !modes.eventMode) this.points = this.driver;
    if (hasConditions && !hasFixedStep) this.exploreTicks = frame.exploreTicks;
    if (hasConditions && !canExplore) {
      const lack = hasFixedStep ? 'vary its step' : 'save its state';
      frame.context.warn(`the FMU cannot ${lack}, so its events fall on communication points`);
    } else if (hasFixedStep && modes.isInterruptible) {
      frame.context.warn('the FMU cannot vary its step, so an input takes effect at the next communication point');
    }
  }

  resume({ initialized }: Resumption): void {
    if (initialized) this.driver.startOver();
    if (this.usesEventMode) this.instance.enterStepMode();
  }

  lookAhead(limit: number): number {
    const { driver, explorer } = this;
    const target = this.exploreTicks === undefined ? limit : Math.min(limit, driver.tick + this.exploreTicks);
    if (this.isLazy) return target;
    if (explorer) return explorer.explore(target);
    driver.stepToward(target);
    return driver.tick;
  }

  advance(tick: number): number {
    return this.driver.commit(tick);
  }

  inputsChanged(): boolean {
    return false;
  }

  outputDerivative(output: Variable, order: number): number {
    return this.instance.getOutputDerivative(output, order);
  }
}

import { isInputError, RunError } from '../../../src/protocol/errors.js';
import type { Value } from '../../../src/protocol/values.js';
import type { Experiment, Variable } from '../../../src/fmi/index.js';
import type { Clocks } from './clocks.js';
import type { Resumption, Traits } from './frame.js';
import type { Inputs } from './inputs.js';
import type { Timeline } from './timeline.js';
import { isClocked } from './variables.js';

const MOST_EVENT_ROUNDS = 1000;

/** Takes the FMU through initialisation and event mode, at the present time. It resumes unless it has ended. */
export class Modes {
  /** The FMU has asked to end the simulation. */
  hasEnded = false;

  constructor(
    private readonly traits: Traits,
    private readonly timeline: Timeline,
    private readonly inputs: Inputs,
    private readonly clocks: Clocks | undefined,
    private readonly experiment: Experiment,
  ) {}

  /** Resets the FMU and enters initialisation mode. */
  reenterInitialization(changes: ReadonlyMap<Variable, Value> = new Map()): void {
    const { instance } = this.traits;
    const { time, now, stopTick } = this.timeline;
    const experiment = { ...this.experiment, start: time, stop: now < stopTick ? this.experiment.stop : undefined };
    instance.reset();
    this.hasEnded = false;
    try {
      instance.enterInitialization(experiment, this.inputs.startValuesWith(changes, time));
    } catch (error) {
      throw isInputError(error) ? new RunError(`cannot restart: ${error.message}`, { hint: error.hint }) : error;
    }
  }

  /** In initialisation or event mode. */
  writeInputs(): void {
    const { inputs } = this;
    inputs.continuous.write(this.timeline.time);
    for (const [variable, value] of inputs.pending) {
      if (this.clocks && isClocked(variable)) this.clocks.offer(variable, value);
      else this.traits.instance.set(variable, value);
    }
    inputs.continuous.awaitsStep ||= inputs.pending.size > 0;
    inputs.pending.clear();
  }

  exitInitialization(): Resumption | undefined {
    this.writeInputs();
    this.clocks?.start();
    this.traits.instance.exitInitialization();
    return this.iterate(true);
  }

  /** Takes the pending inputs and whatever event the FMU itself has. */
  handleEvent(): Resumption | undefined {
    if (this.traits.usesEventMode) this.traits.instance.enterEventMode();
    this.writeInputs();
    return this.iterate(false);
  }

  private iterate(initialized: boolean): Resumption | undefined {
    const { traits, clocks } = this;
    const resumption = { initialized, statesChanged: false, nominalsChanged: false };
    for (let round = 0, goesOn = traits.usesEventMode; goesOn; round++) {
      if (round === MOST_EVENT_ROUNDS) {
        throw new RunError(`the FMU's event iteration has not ended after ${MOST_EVENT_ROUNDS} rounds`, {
          hint: 'Its discrete variables keep changing one another.',
        });
      }
      clocks?.tick();
      const update = traits.instance.updateDiscreteStates();
      this.hasEnded = update.terminate;
      if (update.terminate) return undefined;
      clocks?.readCountdowns();
      resumption.statesChanged ||= update.statesChanged;
      resumption.nominalsChanged ||= update.nominalsChanged;
      this.timeline.scheduleEvent([update.nextEventTime, clocks?.nextTime ?? Infinity]);
      goesOn = update.needsAnotherUpdate || clocks?.isDue === true;
    }
    return resumption;
  }
}

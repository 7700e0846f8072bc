import { isInputError, RunError } from '../../../src/protocol/errors.js';
import type { Value } from '../../../src/protocol/values.js';
import type { Experiment, Variable } from '../../../src/fmi/index.js';
import type { Clocks } from './clocks.js';
import type { Resumption, Traits } from './frame.js';
import type { Inputs } from './inputs.js';
import type { Timeline } from './timeline.js';
import { isClocked } from './variables.js';

const MOST_EVENT_ROUNDS = 1000;
const MOST_REPEATS = 100;

/** Takes the FMU through initialisation and event mode, at the present time. It resumes unless it has ended. */
export class Modes {
  /** The FMU has asked to end the simulation. */
  hasEnded = false;
  /** Events in a row after which the FMU has asked for another at once. */
  private repeats = 0;

  constructor(
    private readonly traits: Traits,
    private readonly timeline: Timeline,
    private readonly inputs: Inputs,
    private readonly clocks: Clocks | undefined,
    private readonly experiment: Experiment,
    private readonly warn: (message: string) => void,
  ) {}

  /** A tick has gone out and cannot be taken back, so the FMU must not be initialised again. */
  get hasTicked(): boolean {
    return this.clocks?.hasTicked === true;
  }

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
      if (isClocked(variable)) this.clocks?.offer(variable, value as Value[]);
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

  enterEvent(): void {
    const { traits, timeline } = this;
    if (timeline.eventTick < timeline.now) {
      this.warn(
        'the FMU stops only at its communication points, so its time events and clocks come late; ' +
          'give it a step that divides their intervals',
      );
    }
    if (traits.usesEventMode) traits.instance.enterEventMode();
  }

  /** After `enterEvent`. Takes the pending inputs and whatever event the FMU itself has. */
  handleEvent(): Resumption | undefined {
    this.writeInputs();
    return this.iterate(false);
  }

  private iterate(initialized: boolean): Resumption | undefined {
    const { traits, clocks } = this;
    const resumption = { initialized, statesChanged: false, nominalsChanged: false };
    if (!traits.usesEventMode) return resumption;
    clocks?.beginEvent();
    for (let round = 0; round < MOST_EVENT_ROUNDS;) {
      clocks?.activate();
      traits.instance.evaluateDiscreteStates();
      clocks?.publish();
      const update = traits.instance.updateDiscreteStates();
      this.hasEnded = update.terminate;
      if (update.terminate) return undefined;
      clocks?.wind();
      resumption.statesChanged ||= update.statesChanged;
      resumption.nominalsChanged ||= update.nominalsChanged;
      // A round for a clock does not count: there are only as many as ticks have come.
      if (clocks?.isDue) continue;
      round++;
      if (update.needsAnotherUpdate) continue;
      this.timeline.scheduleEvent(this.unlessStale(update.nextEventTime), clocks?.nextTime ?? Infinity);
      return resumption;
    }
    throw new RunError(`the FMU's event iteration has not ended after ${MOST_EVENT_ROUNDS} rounds`, {
      hint: 'Its discrete variables keep changing one another.',
    });
  }

  /**
   * A time event that is not in the future is taken at once. If the FMU keeps asking, its own time may lie short of the
   * event by round-off, so it is tried a tick later. After that, the FMU is one that leaves its last event standing.
   */
  private unlessStale(eventTime: number): number {
    const { time, ticksPerUnit } = this.timeline;
    if (Number.isNaN(eventTime)) return Infinity;
    if (eventTime > time) {
      if (this.repeats <= MOST_REPEATS) this.repeats = 0;
      return eventTime;
    }
    if (++this.repeats <= MOST_REPEATS) return this.repeats < MOST_REPEATS ? eventTime : time + 1 / ticksPerUnit;
    if (this.repeats === MOST_REPEATS + 1) {
      this.warn(`the FMU keeps asking for a time event at ${eventTime}, which has passed; only later ones are taken`);
    }
    return Infinity;
  }
}

// One interface over FMI 1, 2 and 3, in the words of FMI 3. A mode that a version lacks is entered by doing nothing.
import type { Setup } from '../../protocol/definition.js';
import type { Value } from '../../protocol/values.js';
import type { ModelDescription, Variable } from '../description/types.js';

/** What opening an FMU needs from the host. A plugin passes its Setup. */
export type FmuHost = Pick<Setup, 'shared' | 'temporaryFolder' | 'runTool' | 'cachedFolder' | 'inform' | 'warn'>;

export interface OpenOptions {
  /** Build the FMU from its C sources if it has no binary for this platform. */
  compile?: boolean;
  /** Co-simulation saves its state by snapshots of a process, whatever the FMU offers. */
  snapshots?: boolean;
  /** For a Python FMU: an interpreter's absolute path, or its name on the PATH. */
  python?: string;
  /** The FMU has this process to itself. By default, whether this process is a plugin that serves a host. */
  isIsolated?: boolean;
  /** Real inputs and outputs that count as continuous whatever the FMU declares. `true` is all that have no clock. */
  continuous?: true | readonly string[];
}

/**
 * From `openFmu(path, host, options)`. Faults of the file, such as a missing interface or binary, are InputErrors.
 * Instances are independent even where the FMU has global state.
 */
export interface Fmu {
  readonly path: string;
  /** Shared between all models that use the file: do not change it. */
  readonly description: ModelDescription;
  /** It was opened with `snapshots`. */
  readonly takesSnapshots: boolean;
  instantiateCoSimulation(options: CoSimulationOptions): Promise<CoSimulation>;
  instantiateModelExchange(options: InstanceOptions): Promise<ModelExchange>;
}

export type LogLevel = 'info' | 'warning' | 'error';

export interface InstanceOptions {
  name: string;
  /** Gets the FMU's messages, but for those that explain a failed call: they are in the error. */
  log(level: LogLevel, message: string): void;
  /** Asks the FMU for its debug messages. */
  debugLogging?: boolean;
}

export interface CoSimulationOptions extends InstanceOptions {
  /** FMI 3, where `hasEventMode`: the caller handles events, and initialization ends in event mode. */
  eventMode?: boolean;
  /** FMI 3: a step may end before its time. */
  earlyReturn?: boolean;
}

export interface Experiment {
  start: number;
  /** Promises that no step goes past it. */
  stop?: number;
  tolerance?: number;
}

/**
 * A fixed list of variables that cross into the FMU together, as doubles in one array. Any type but String, Binary
 * and Clock will do: a Boolean is 0 or 1, and 64-bit integers are exact only up to 2^53. Integers are not checked.
 */
export interface NumberBlock {
  readonly values: Float64Array;
  /** Where each variable starts in `values`, and then the length. With scalars alone, offsets[i] is i. */
  readonly offsets: readonly number[];
  read(): void;
  write(): void;
}

/** A place for one snapshot, to be filled and restored any number of times. It is freed with its instance. */
export interface SavedState {
  save(): void;
  restore(): void;
}

export interface DiscreteUpdate {
  needsAnotherUpdate: boolean;
  terminate: boolean;
  nominalsChanged: boolean;
  statesChanged: boolean;
  /** Infinity if there is none. */
  nextEventTime: number;
}

/** Multiplies the Jacobian of some unknowns with respect to some knowns by `seed`, into `result`. */
export interface DirectionalDerivative {
  readonly seed: Float64Array;
  readonly result: Float64Array;
  evaluate(): void;
}

export interface ClockInterval {
  qualifier: 'notYetKnown' | 'unchanged' | 'changed';
  interval: number;
}

/**
 * Call order:
 *
 * 1. `enterInitialization`, once; then `set` for inputs and, but in FMI 1, `get`; then `exitInitialization`.
 * 2. In event mode: `set` for any input, tunable parameter or clock, and `updateDiscreteStates` until it needs no
 *    other update. Model exchange starts in event mode, and so does co-simulation with `eventMode`.
 * 3. `enterStepMode` and steps, or `enterContinuousTimeMode` and evaluations. `enterEventMode` leads back to 2.
 * 4. `reset`, which leads back to 1, or `close`.
 *
 * A call that the FMU fails throws a RunError with the FMU's own messages. Only `restore`, `reset` or `close` may follow.
 */
export interface Instance {
  readonly description: ModelDescription;
  /** The FMU declares saved state and exports the functions for it, or snapshots stand in for them. */
  readonly canSaveState: boolean;
  /** Likewise for directional derivatives. */
  readonly hasDirectionalDerivatives: boolean;

  /**
   * Sets start values in the order and the modes that the standard allows: structural parameters in configuration
   * mode, then parameters and other start values, then inputs in initialization mode; each group in the order of the
   * description. A value that does not fit, or a variable that takes none, is an InputError with the key
   * ['parameters', name]. Array sizes are final from here on, so make blocks after this call.
   */
  enterInitialization(experiment: Experiment, startValues?: ReadonlyMap<Variable, Value>): void;
  exitInitialization(): void;

  /** The present size of each dimension. */
  shapeOf(variable: Variable): number[];
  /** Any type; see Scalar. An array is a flat list in row-major order. */
  get(variable: Variable): Value;
  /**
   * Converts where nothing is lost: 0 and 1 to a Boolean, whole numbers to integers, an item's name to an Enumeration,
   * nested lists or one value for all elements to an array. Anything else is a RunError that names the variable.
   */
  set(variable: Variable, value: Value): void;
  numbers(variables: readonly Variable[]): NumberBlock;

  enterEventMode(): void;
  /** In event mode, once clocks and inputs are set. Does nothing unless the FMU provides it. */
  evaluateDiscreteStates(): void;
  updateDiscreteStates(): DiscreteUpdate;

  /** FMI 3. Clocks tick through `set(clock, true)` and are seen through `get`, in event mode. */
  getInterval(clock: Variable): ClockInterval;
  setInterval(clock: Variable, interval: number): void;
  getShift(clock: Variable): number;

  /** An empty handle. Needs `canSaveState`. A snapshot does not hold the arrays of blocks or of ModelExchange. */
  savedState(): SavedState;
  /** Needs `hasDirectionalDerivatives`. */
  directionalDerivative(unknowns: readonly Variable[], knowns: readonly Variable[]): DirectionalDerivative;

  /** Back to the state after instantiation. Blocks, steppers and evaluators stay valid; saved states are emptied. */
  reset(): void;
  /** Terminates the FMU if it is running, and frees it. Never throws, and may be called again. */
  close(): void;
}

/** The bits of a step's result, which is 0 when the step simply reached its end. */
export const StepFlag = {
  /** The FMU could not complete the step. The outputs were not read, unless Terminate is set too. */
  Discard: 1,
  /** The FMU asks to end the simulation. */
  Terminate: 2,
  EarlyReturn: 4,
  /** The FMU asks for event mode. */
  Event: 8,
} as const;

export interface Stepper {
  /**
   * In one native call: writes the inputs if they changed, steps from `time` by `size`, and reads the outputs.
   * `mayRollBack` says that a state from before `time` may still be restored. Returns StepFlag bits.
   */
  step(time: number, size: number, inputsChanged: boolean, mayRollBack: boolean): number;
  /** As `step`, but on one of this many threads, and it returns at once. The instance's next call must be `finish`. */
  start(time: number, size: number, inputsChanged: boolean, mayRollBack: boolean, threads: number): void;
  /** Returns or throws what `step` would have. */
  finish(): number;
  /** After a result other than 0: the time that the FMU reached, or NaN if it does not say. */
  readonly reachedTime: number;
}

export interface CoSimulation extends Instance {
  /** Both blocks may be empty. An instance may have any number of steppers. */
  stepper(inputs: NumberBlock, outputs: NumberBlock): Stepper;
  enterStepMode(): void;
  /** FMI 1 and 2, where `canInterpolateInputs`. Orders count from 1. */
  setInputDerivative(input: Variable, order: number, value: number): void;
  /** Of a scalar, up to `maxOutputDerivativeOrder`. */
  getOutputDerivative(output: Variable, order: number): number;
}

/** What one evaluation does after it has set the time, in this order. */
export interface Evaluation {
  /** Written. In continuous-time mode only continuous inputs may be. */
  inputs?: NumberBlock;
  /** Writes `states`. */
  states?: boolean;
  /** Reads `derivatives`. */
  derivatives?: boolean;
  /** Reads `indicators`. */
  indicators?: boolean;
  /** Read. It may hold any variables, such as a few of the derivatives. */
  outputs?: NumberBlock;
}

/** One native call. False if the FMU discards the point, as it may where its equations have no solution. */
export type Evaluator = (time: number) => boolean;

export interface CompletedStep {
  enterEventMode: boolean;
  terminate: boolean;
}

export interface ModelExchange extends Instance {
  /** The arrays that evaluators use. They exist once `enterInitialization` has returned. */
  readonly states: Float64Array;
  readonly derivatives: Float64Array;
  readonly indicators: Float64Array;
  /** Cheap enough to make one for each state. */
  evaluator(evaluation: Evaluation): Evaluator;
  /** Fills `states` from the FMU. */
  readStates(): void;
  /** Positive and finite: 1 stands in for anything else. */
  readNominals(): Float64Array;
  enterContinuousTimeMode(): void;
  /** Does nothing unless `needsCompletedIntegratorStep`. The result is overwritten by the next call. */
  completedIntegratorStep(mayRollBack: boolean): CompletedStep;
}

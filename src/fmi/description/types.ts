// modelDescription.xml of FMI 1, 2 and 3 in one form, which uses the words of FMI 3. Defaults are filled in.
import type { BaseUnit } from '../../protocol/plugin.js';

export type FmiVersion = 1 | 2 | 3;

/** Real is Float64 and Integer is Int32. */
export type VariableType =
  | 'Float32'
  | 'Float64'
  | 'Int8'
  | 'UInt8'
  | 'Int16'
  | 'UInt16'
  | 'Int32'
  | 'UInt32'
  | 'Int64'
  | 'UInt64'
  | 'Boolean'
  | 'String'
  | 'Binary'
  | 'Enumeration'
  | 'Clock';

/** An FMI 1 variable of variability `parameter` is a fixed parameter, calculated if it has no start value. */
export type Causality =
  'parameter' | 'calculatedParameter' | 'structuralParameter' | 'input' | 'output' | 'local' | 'independent';

export type Variability = 'constant' | 'fixed' | 'tunable' | 'discrete' | 'continuous';

export type Initial = 'exact' | 'approx' | 'calculated';

/** Int64 and UInt64 are bigints, Boolean and Clock are booleans, and an Enumeration is a number. */
export type Scalar = number | bigint | boolean | string | Uint8Array;

/** A fixed size, or the structural parameter or constant that holds the size. */
export type Dimension = number | Variable;

export interface Clock {
  intervalVariability: 'constant' | 'fixed' | 'tunable' | 'changing' | 'countdown' | 'triggered';
  /** Seconds, from the decimal or the fraction. */
  interval?: number;
  shift: number;
  priority?: number;
}

export interface Variable {
  name: string;
  valueReference: number;
  type: VariableType;
  causality: Causality;
  variability: Variability;
  /** Absent where the standard defines none, as for the independent variable. */
  initial?: Initial;
  description?: string;
  /** One entry for a scalar. An array is in row-major order, and one entry stands for all of its elements. */
  start?: readonly Scalar[];
  /** Empty for a scalar. */
  dimensions: readonly Dimension[];
  min?: number;
  max?: number;
  nominal?: number;
  unit?: string;
  /** What `unit` means, where the file says. */
  baseUnit?: BaseUnit;
  /** The value is a difference, so a unit's offset does not apply. */
  relativeQuantity?: boolean;
  /** Of an Enumeration: its values by name. */
  items?: ReadonlyMap<string, number>;
  /** The variable of which this is the time derivative. */
  derivativeOf?: Variable;
  /** This is a further name of that variable. An FMI 3 <Alias> is listed as a variable of its own. */
  aliasOf?: Variable;
  /** An FMI 1 negated alias. An instance applies the sign itself. */
  negated?: boolean;
  /** Present when the type is Clock. */
  clock?: Clock;
  /** The clocks of a clocked variable, which may be read or set only while one of them ticks. */
  clocks?: readonly Variable[];
}

/** An entry of the model structure. */
export interface Unknown {
  variable: Variable;
  /** The states, inputs and so on that it depends on directly. Absent means possibly all of them. */
  dependencies?: readonly Variable[];
}

/** What the FMU says of one interface. A flag that a version or an interface lacks is false. */
export interface Capabilities {
  modelIdentifier: string;
  needsExecutionTool: boolean;
  canBeInstantiatedOnlyOncePerProcess: boolean;
  /** As declared. `Instance.canSaveState` also checks that the functions exist. */
  canGetAndSetState: boolean;
  providesDirectionalDerivatives: boolean;
  providesEvaluateDiscreteStates: boolean;
  /** Model exchange. */
  needsCompletedIntegratorStep: boolean;
  /** Co-simulation, as are all that follow. */
  canHandleVariableStepSize: boolean;
  canInterpolateInputs: boolean;
  maxOutputDerivativeOrder: number;
  hasEventMode: boolean;
  mightReturnEarly: boolean;
  fixedInternalStepSize?: number;
  /** FMI 1 and 2: the C files under sources/. */
  sourceFiles: readonly string[];
}

export interface DefaultExperiment {
  startTime?: number;
  stopTime?: number;
  tolerance?: number;
  stepSize?: number;
}

export interface ModelDescription {
  fmiVersion: FmiVersion;
  modelName: string;
  /** The GUID of FMI 1 and 2. */
  instantiationToken: string;
  description?: string;
  generationTool?: string;
  coSimulation?: Capabilities;
  modelExchange?: Capabilities;
  /** Never run; only shown, and named in the refusal. */
  scheduledExecution?: Capabilities;
  defaultExperiment: DefaultExperiment;
  /** In the order of the file, aliases included. */
  variables: readonly Variable[];
  variablesByName: ReadonlyMap<string, Variable>;
  outputs: readonly Unknown[];
  /**
   * In the order of the state vector, where an array takes one place for each element; `variable.derivativeOf` is
   * the state. Empty in FMI 1, which does not name its states.
   */
  derivatives: readonly Unknown[];
  /** Only FMI 3 names its event indicators. */
  eventIndicators: readonly Unknown[];
  /** Before any structural parameter is set. An instance knows the final counts. */
  stateCount: number;
  eventIndicatorCount: number;
  /** Where the file breaks the standard and was read all the same. */
  warnings: readonly string[];
}

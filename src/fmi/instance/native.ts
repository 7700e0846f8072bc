// The addon as native/addon.cpp and native/plans.cpp define it. It checks memory bounds, but not the order of calls.
import type { LibraryFiles } from '../../platform/shared-library.js';
import type { FmiVersion, Scalar, VariableType } from '../description/types.js';
import type { DiscreteUpdate } from './instance.js';

export interface Addon {
  Instance: new (options: NativeOptions) => NativeInstance;
  /** Counts across all threads. */
  nextSerialNumber(): number;
}

export interface NativeMessage {
  /** 0 is OK and 1 a warning; higher is worse. */
  status: number;
  text: string;
}

/** See HolderCommand in native/holder-process.h. */
export interface HolderCommand {
  words: string[];
  environment: string[];
}

export interface NativeOptions {
  version: FmiVersion;
  coSimulation: boolean;
  library: LibraryFiles;
  /** Starts the program that loads the library, if this process is not to. */
  holder?: HolderCommand;
  /** Comes before the name of each function. */
  prefix: string;
  name: string;
  token: string;
  resources: string;
  debugLogging?: boolean;
  eventMode?: boolean;
  earlyReturn?: boolean;
  /** The words before and after the cause in the line that reports a crash. */
  crashSubject: string;
  crashAdvice: string;
  /** Called after a call that logged or failed. Given a failure, it must throw. */
  report(messages: NativeMessage[], failure?: string): void;
}

export interface BlockLayout {
  values: Float64Array;
  variables: { type: number; reference: number; count: number; negated?: boolean }[];
}

/** The calls that are prepared once and then made with no arguments, each with the parts that it needs. */
interface Plans {
  read: BlockLayout;
  write: BlockLayout;
  /** Control: time, size, inputs changed, may roll back; then the results: flags, time reached; then threads. */
  step: { control: Float64Array; inputs: BlockLayout; outputs: BlockLayout };
  /** A call with some threads starts the step on another thread, and one with 0 finishes it. */
  stepAside: Plans['step'];
  /** Control: time; then the result: accepted. */
  evaluate: {
    control: Float64Array;
    inputs?: BlockLayout;
    states?: Float64Array;
    derivatives?: Float64Array;
    indicators?: Float64Array;
    outputs?: BlockLayout;
  };
  /** Control: may roll back; then the results: enter event mode, terminate. */
  completeStep: { control: Float64Array };
  differentiate: { unknowns: Uint32Array; knowns: Uint32Array; seed: Float64Array; result: Float64Array };
  save: { slot: number };
  restore: { slot: number };
}

export interface NativeInstance {
  prepare<Kind extends keyof Plans>(kind: Kind, parts: Plans[Kind]): () => void;
  exports(name: string): boolean;
  enterInitialization(): void;
  setUpExperiment(start: number, stop?: number, tolerance?: number): void;
  exitInitialization(): void;
  enterConfigurationMode(): void;
  exitConfigurationMode(): void;
  enterEventMode(): void;
  enterStepMode(): void;
  enterContinuousTimeMode(): void;
  evaluateDiscreteStates(): void;
  updateDiscreteStates(): DiscreteUpdate;
  get(type: number, reference: number, count: number): Scalar[];
  set(type: number, reference: number, values: Scalar[]): void;
  getInterval(clock: number): { qualifier: number; interval: number };
  setInterval(clock: number, interval: number): void;
  getShift(clock: number): number;
  /** Returns a slot for a saved state. */
  addState(): number;
  setInputDerivative(reference: number, order: number, value: number): void;
  getOutputDerivative(reference: number, order: number): number;
  getStates(states: Float64Array): void;
  getNominals(nominals: Float64Array): void;
  reset(): void;
  close(): void;
}

/** In the order of Type in native/model.h. */
const NATIVE_TYPES: readonly VariableType[] = [
  'Float32',
  'Float64',
  'Int8',
  'UInt8',
  'Int16',
  'UInt16',
  'Int32',
  'UInt32',
  'Int64',
  'UInt64',
  'Boolean',
  'String',
  'Binary',
  'Clock',
];

export function nativeType(type: VariableType, version: FmiVersion): number {
  return NATIVE_TYPES.indexOf(type !== 'Enumeration' ? type : version === 3 ? 'Int64' : 'Int32');
}

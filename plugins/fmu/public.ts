// The types of a discrete part: the TypeScript class that a model's `discrete` key names.
import type { Port } from '../../src/protocol/plugin.js';
import type { Value } from '../../src/protocol/values.js';

export interface FmuView {
  readonly time: number;
  /** Any variable of the FMU. An array is a flat list. */
  get<T extends Value = number>(variable: string): T;
}

/** `set` and `restart` take effect once the handlers of the microstep have returned. */
export interface FmuControl extends FmuView {
  /** Sets an input or a tunable parameter. */
  set(variable: string, value: Value): void;
  /** Initialises the FMU again at the present time. Inputs and parameters stay; all else starts over. */
  restart(startValues?: Record<string, Value>): void;
  emit(port: string, value: Value): void;
  /** Runs the action after this delay. Returns a function that cancels it. */
  schedule(delay: number, action: () => void): () => void;
}

export interface StateEvent {
  /**
   * The event fires when this turns true, or when a number reaches 0 from below, which is quicker to locate.
   * It is called at trial times, so it must change nothing. It may read whatever the handlers change.
   */
  when(fmu: FmuView): boolean | number;
  run(fmu: FmuControl): void;
}

/** The discrete side of a DEV&DESS model whose continuous side is an FMU. */
export interface DiscretePart {
  /** Defaults. The model's `parameters` of the same names replace them before `start`. */
  parameters?: Record<string, Value>;
  /** An input named like a variable of the FMU takes its place. */
  readonly inputs?: readonly (string | Port)[];
  readonly outputs?: readonly (string | Port)[];
  /** Read once, before `start`. */
  readonly events?: readonly StateEvent[];
  /** Called once the FMU is initialised. */
  start?(fmu: FmuControl): void;
  onInput?(fmu: FmuControl, port: string, value: Value): void;
}

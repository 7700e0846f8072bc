import type { Value } from './values.js';

export const PROTOCOL_VERSION = 1;

/**
 * A `signal` is a polynomial in the time since its event, as the list [c0, c1, c2, ...] for
 * c0 + c1 d + c2 d² + ... A signal port may also carry a plain number. Links hand c0 to every other receiver.
 */
export type PortType = (typeof PORT_TYPES)[number];

export const PORT_TYPES = ['boolean', 'number', 'integer', 'string', 'bytes', 'list', 'record', 'signal'] as const;

/** A unit as exponents of the SI base units: SI value = factor * value + offset. */
export type BaseUnit = Partial<
  Record<'kg' | 'm' | 's' | 'A' | 'K' | 'mol' | 'cd' | 'rad' | 'factor' | 'offset', number>
>;

export interface Port {
  name: string;
  /** Left out, the port carries any value. */
  type?: PortType;
  unit?: string;
  /** What `unit` means, where the model defines it. */
  baseUnit?: BaseUnit;
  /** It carries a difference, such as a rise in temperature, so no unit's offset applies. */
  relative?: boolean;
  /** Its events sample a quantity that also changes between them. */
  continuous?: boolean;
  /** Of an input: it is read only at the model's own events, as by a model with a fixed step. */
  sampled?: boolean;
}

/** Times are in the model's time unit: seconds, unless the scenario gives it a `timeUnit`. */
export interface InitContext {
  name: string;
  parameters: Record<string, Value>;
  start: number;
  /** From 1 to 2^31 - 1, derived from the scenario's seed and the model's name. */
  seed: number;
  stop: number;
  /** Ticks in one unit of the model's time. The host rounds every time to a whole tick. */
  ticksPerUnit: number;
  /** Seconds in one unit of the model's time. */
  timeUnit: number;
  /** The names that the scenario links to. They are checked against the description afterwards. */
  linkedInputs: readonly string[];
  /** The names that the scenario links from or records, so that a plugin can offer ports on demand. */
  observedOutputs: readonly string[];
  /** The scenario also records every output that the description declares. */
  observesAll: boolean;
  /** Tells the user, with the model's name, and keeps the text in run.json. May be called at any time. */
  warn(message: string): void;
}

export interface Description {
  inputs: readonly (string | Port)[];
  outputs: readonly (string | Port)[];
  /** An input at t causes no output before t + lookahead. 0 by default; may be Infinity. */
  lookahead?: number;
  /**
   * The host will not ask for the next time between an internal event and the inputs of the same microstep,
   * so the model can treat them as one transition. In another process that costs a second round trip.
   */
  confluent?: boolean;
  /** Asks for the scenario's `waitForInputs`. Granted unless the scenario says otherwise, or two would wait for each other. */
  waitForInputs?: boolean;
  /** Further names that could have been ports. Used to suggest a spelling. */
  variables?: readonly string[];
}

/**
 * One model. The host calls `init`, asks for the next time, and then, for each microstep that concerns the model:
 *
 * 1. if it is due: `processInternalEvent`, then `getOutputEvent` for each output that is linked or recorded;
 * 2. `processExternalEvent` for each input of the microstep, with no other call between them;
 * 3. `getNextInternalEventTime`, which may also be asked between 1 and 2 unless the model is `confluent`.
 *
 * Times never decrease and always lie on a tick. After a call throws, only `close` follows.
 */
export interface Plugin {
  init(context: InitContext): Description | Promise<Description>;
  /** Infinity when passive. Changes nothing observable. */
  getNextInternalEventTime(): number;
  processInternalEvent(time: number): void;
  /** What the last internal event emitted on this port. */
  getOutputEvent(port: string): Value | undefined;
  /** The value is the receiver's own, to keep or change. */
  processExternalEvent(value: Value, time: number, port: string): void;
  /**
   * Where present, the host calls this instead of `getOutputEvent`. It names outputs by their index in the
   * description, costs nothing for silent ports, and can put several values on one port.
   */
  collectOutputs?(emit: (output: number, value: Value) => void): void;
  close?(): void | Promise<void>;
}

export type PluginClass = new () => Plugin;

export function toPort(port: string | Port): Port {
  return typeof port === 'string' ? { name: port } : port;
}

export function isPluginClass(candidate: unknown): candidate is PluginClass {
  return typeof candidate === 'function' && candidate.prototype !== undefined;
}

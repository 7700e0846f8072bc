// The pieces of one FMU model, and the seams between it and what moves it through time.
import type { Instance, NumberBlock, Variable } from '../../../src/fmi/index.js';
import type { InitContext } from '../../../src/protocol/plugin.js';
import type { DiscreteSide } from '../discrete/side.js';
import type { FmuOptions } from '../options.js';
import type { Inputs } from './inputs.js';
import type { Modes } from './modes.js';
import type { Outbox } from './outbox.js';
import type { Ports } from './ports.js';
import type { TableInput } from './table-input.js';
import type { Timeline } from './timeline.js';

/** The user's conditions for state events. They never change in number. */
export interface Conditions {
  readonly count: number;
  /** For messages. */
  readonly names: readonly string[];
  /**
   * Evaluates them on the FMU as it stands, into `out` from `offset` on. A value is > 0 where its condition holds.
   * It is ±Infinity where the condition has no measure of how near it is to changing.
   */
  read(time: number, out: Float64Array, offset: number): void;
}

/** An instance, and how it is to be used. */
export interface Traits<Kind extends Instance = Instance> {
  readonly instance: Kind;
  readonly hasSolver: boolean;
  /** If so, the FMU is in event mode when `resume` is called. */
  readonly usesEventMode: boolean;
  readonly returnsEarly: boolean;
  /** It stops at its communication points only, so all else waits for the next one. */
  readonly hasFixedStep: boolean;
  /** It takes its inputs at its communication points, and holds them. */
  readonly samplesInputs: boolean;
  /** Continuous inputs may be polynomials. */
  readonly takesSignals: boolean;
  /** The highest order that `outputDerivative` gives. */
  readonly outputOrder: number;
  /** It is never read between a set and the next step, as co-simulation demands. Off under `coupling: hold`. */
  readonly isStrict: boolean;
}

/** What an FMU model is made of, with the FMU in initialisation mode. */
export interface Frame<Kind extends Instance = Instance> extends Traits<Kind> {
  /** In the FMU's own time unit. */
  readonly context: InitContext;
  readonly options: FmuOptions;
  readonly timeline: Timeline;
  readonly ports: Ports;
  readonly inputs: Inputs;
  /** The numeric variables that the kernel takes. */
  readonly observed: NumberBlock;
  readonly outbox: Outbox;
  readonly modes: Modes;
  readonly conditions: Conditions;
  readonly discrete?: DiscreteSide;
  readonly table?: TableInput;
  /** No more ticks than this may pass between two looks at the conditions. May be Infinity. */
  readonly exploreTicks: number;
  inform(message: string): void;
}

/** The bits of what was found on arriving at a tick. 0 is a plain arrival. */
export const Arrival = { Event: 1, Terminate: 2 } as const;

export interface Resumption {
  /** The FMU was initialised just now, for the first time or again. */
  initialized: boolean;
  statesChanged: boolean;
  nominalsChanged: boolean;
}

/** What a model needs, at the present time, from what moves its FMU: co-simulation steps, or a solver. */
export interface Motion {
  /** Goes on from the present, after initialisation or an event. Any input may have changed. */
  resume(resumption: Resumption): void;
  /** Continuous inputs have new values or polynomials from the present on. True if that causes an event. */
  inputsChanged(): boolean;
  /** Whether a set made now can be followed by `refresh`. */
  readonly canRefresh: boolean;
  /** Lets the FMU be read after a set. */
  refresh(): void;
  /** Lets the least possible time pass, where `refresh` does: its effect tells drift from a jump. */
  nudge?(): void;
  /** The Arrival bits found since the last call. */
  takeArrival(): number;
  outputDerivative(output: Variable, order: number): number;
}

/**
 * Moves one FMU or several through time. After initialisation, its caller repeats:
 *
 * 1. `lookAhead`, at most once;
 * 2. `advance` to that tick or, when an input comes first, to any tick from the present one on;
 * 3. the models' own work at that tick, through their Motions.
 */
export interface Method {
  /**
   * The first tick after the present one, `limit` at most, at which an FMU has an event, a condition turns true or
   * the method wants to stop. A condition that turns false must be seen false at some tick returned before it turns
   * true again. The equations and inputs stay as they are up to `barrier`, which is `limit` or later.
   */
  lookAhead(limit: number, barrier: number): number;
  /**
   * Makes this tick the present. An FMU then stands at `timeline.timeOf(tick)`, where its model may read and set it,
   * and if time moved, `observed` has been read. The timelines move afterwards.
   */
  advance(tick: number): void;
}

// The seam between the wrapper and what moves an FMU through time: co-simulation steps, or a solver.
import type { InitContext } from '../../../src/protocol/plugin.js';
import type { Instance, NumberBlock, Variable } from '../../../src/fmi/index.js';
import type { ContinuousInputs } from './continuous-inputs.js';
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

/** What the wrapper shares with its continuous part. */
export interface Frame {
  readonly context: InitContext;
  readonly timeline: Timeline;
  readonly inputs: ContinuousInputs;
  /** The numeric variables that are linked or recorded. */
  readonly outputs: NumberBlock;
  readonly conditions: Conditions;
  /** No more ticks than this may pass between two looks at the conditions. May be Infinity. */
  readonly exploreTicks: number;
}

/** The bits of what `advance` found. 0 is a plain arrival. */
export const Arrival = { Event: 1, Terminate: 2 } as const;

export interface Resumption {
  /** The FMU was initialised just now, for the first time or again. */
  initialized: boolean;
  statesChanged: boolean;
  nominalsChanged: boolean;
}

/**
 * `lookAhead` and `advance` for the usual step, from one communication point to the next. They take no tick, since a
 * double that passes between functions is allocated.
 */
export interface PointStepper {
  /** False if the part has stopped short of the point, at `tick`. */
  lookAheadToPoint(): boolean;
  advanceToPoint(): number;
  readonly tick: number;
}

/**
 * The wrapper owns initialisation, ports, communication points, event iteration, time events, clocks and the
 * discrete part. It calls `attach` once and `resume` after initialisation, and then repeats:
 *
 * 1. `lookAhead`, at most once;
 * 2. `advance` to that tick or, when an input comes first, to any tick from the present one on;
 * 3. maybe `inputsChanged`, or an event and then `resume`.
 */
export interface ContinuousPart {
  readonly instance: Instance;
  /** If so, the FMU is in event mode when `resume` is called. */
  readonly usesEventMode: boolean;
  /** It stops at communication points only, so all else waits for the next one. */
  readonly hasFixedStep: boolean;
  /** Continuous inputs may be polynomials. */
  readonly takesSignals: boolean;
  /** The highest order that `outputDerivative` gives. */
  readonly outputOrder: number;
  /** Its `lookAhead` never touches the FMU. Known after `attach`. */
  readonly isLazy?: boolean;
  /** Offered, after `attach`, by a part that has no events to look for. */
  readonly points?: PointStepper;

  /** In initialisation mode, when array sizes are final. */
  attach(frame: Frame): void;
  /** Goes on from the present, after initialisation or an event. Any input may have changed. */
  resume(resumption: Resumption): void;
  /**
   * The first tick after the present one, `limit` at most, at which the FMU has an event, a condition turns true or
   * the part wants to pause. A condition that turns false must be seen false at some tick returned before it turns
   * true again. The equations and inputs stay as they are up to `barrier`, which is `limit` or later.
   */
  lookAhead(limit: number, barrier: number): number;
  /**
   * Makes this tick the present and returns Arrival bits. The FMU then stands at `timeline.timeOf(tick)`, where the
   * wrapper may read and set it, and if time moved, `outputs` has been read. The timeline moves afterwards.
   */
  advance(tick: number): number;
  /** Continuous inputs have new values or polynomials from the present on. True if that causes an event. */
  inputsChanged(): boolean;
  outputDerivative(output: Variable, order: number): number;
}

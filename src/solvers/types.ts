export const SOLVER_NAMES = ['rk45', 'cvode', 'qss1', 'qss2', 'qss3', 'liqss1', 'liqss2'] as const;

export type SolverName = (typeof SOLVER_NAMES)[number];

/**
 * x' = f(t, x) with event indicators z(t, x), between two events. Solvers call it at trial points, in any order
 * of time, so a call must change no discrete state. The arrays are the solver's: do not keep them or change `state`.
 * A NaN or an exception makes the solver try a shorter step, and ends the run only if time gets that far.
 */
export interface OdeSystem {
  readonly stateCount: number;
  readonly indicatorCount: number;
  /** Where `only` is given, just those entries of `out` are read, and just the states they depend on are current. */
  derivatives(time: number, state: Float64Array, out: Float64Array, only?: readonly number[]): void;
  /** An indicator crosses when it goes from > 0 to ≤ 0, or back. */
  indicators(time: number, state: Float64Array, out: Float64Array): void;
  /** For each derivative, the states that it reads. Where the list or an entry is absent, it reads them all. */
  readonly dependencies?: readonly (readonly number[] | undefined)[];
  /** The typical size of each state, 1 by default. Read again at each restart. */
  readonly nominals?: ArrayLike<number>;
  /** False as long as no call has read the time. Such a system is probed for pulses less closely. */
  readonly readsTime?: boolean;
  /** For messages. */
  readonly stateNames?: readonly string[];
  readonly indicatorNames?: readonly string[];
}

/** What a user may choose. */
export interface SolverOptions {
  /** Left out: rk45, which gives way to a Rosenbrock method while the model is stiff. */
  solver?: SolverName;
  /** The error allowed in one step, relative to a state's size plus its nominal value. */
  tolerance?: number;
  /** QSS: how far a state may move from its quantized value. */
  quantum?: number;
  /** QSS: the quantum is at least this share of the state's size. */
  relativeQuantum?: number;
  maxStep?: number;
  /** False leaves the steps to the method alone: nothing looks for pulses, lost bounces, sliding or doubtful roots. */
  checkSteps?: boolean;
}

/** An InitContext is one. */
export interface SolverContext {
  start: number;
  stop: number;
  ticksPerUnit: number;
  /** Seconds in one unit of time, for messages. 1 by default. */
  timeUnit?: number;
  warn(message: string): void;
}

export interface Ahead {
  tick: number;
  /**
   * - `limit`: nothing happens before the limit.
   * - `crossing`: this is the first tick at which an indicator is on its other side. Commit it, then restart or rescan.
   * - `pause`: the integrator looked no further, so that an input wastes little work. Commit it and look again.
   */
  reason: 'limit' | 'crossing' | 'pause';
  /** The indicators that crossed. `rising` is from ≤ 0 to > 0. */
  crossings: readonly { index: number; rising: boolean }[];
  /** A solver step ends at this tick. */
  endsStep: boolean;
  /** For a crossing at the stop time: the part of a tick by which it comes later. `stateAt` gives the state there. */
  lateBy?: number;
  /** A warning waits for a commit. */
  hasWarning?: boolean;
}

export interface SolverStatistics {
  /** For QSS, changes of one quantized state. Work that an input made useless counts too. */
  steps: number;
  /** Single derivatives asked for: a call for all of them counts `stateCount`. */
  derivatives: number;
  indicatorCalls: number;
}

/**
 * Integrates ahead of the simulation's time without binding itself. Times are whole ticks (see protocol/time.ts).
 *
 *     init:                       restart(startTick, x0)
 *     getNextInternalEventTime:   lookAhead(nextOutputOrTimeEvent, nextTimeEvent).tick
 *     processInternalEvent:       commit(tick), stateAt(tick, x); after an event, restart(tick, x)
 *     processExternalEvent:       commit(tick), stateAt(tick, x), take the input, restart(tick, x)
 *
 * The trajectory depends only on the restarts and the barriers, not on how often or how far one looks ahead.
 */
export interface Integrator {
  /** Begins anew from this state, which is copied. Cheap: the system is not called before the next look ahead. */
  restart(tick: number, state: ArrayLike<number>): void;
  /** Searches anew from the committed tick, after a crossing or a change of the indicators, but keeps the steps. */
  rescan(): void;
  /**
   * Finds what comes first after the committed tick, up to `limit`. Asking again costs nothing. Steps may pass
   * `limit` but never `barrier`, where the equations may change. Both are capped at the stop time.
   * It does not throw: a failure ahead is a pause whose commit throws, since an input may yet avert it.
   */
  lookAhead(limit: number, barrier?: number): Ahead;
  /**
   * Time has reached this tick, at most that of the last look ahead. Throws a RunError for a NaN derivative,
   * step underflow, chatter or Zeno behaviour, and rethrows what the system threw.
   */
  commit(tick: number): void;
  /** At any tick from the committed one to that of the last look ahead. */
  stateAt(tick: number, out: Float64Array): void;
  /**
   * One state around such a tick, as [c0, c1, ...] for c0 + c1 d + c2 d² + ..., with d in units of time.
   * Between a restart and the next look ahead only c0 is known.
   */
  polynomialAt(tick: number, state: number): number[];
  /** For a caller that follows a function of its own: how many ticks on to look next, if it has needed so many looks. */
  probeGap?(tick: number, looks: number): number;
  /** That function has jumped at the committed tick, with no event. Its pulses narrow the gap. */
  noteJump?(name: string, tick: number, rising: boolean): void;
  readonly statistics: Readonly<SolverStatistics>;
}

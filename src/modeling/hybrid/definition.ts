import type { SolverOptions } from '../../solvers/types.js';
import type { AtomicContext } from '../atomic.js';
import type { Definition, InPlace, ParameterValues, Setting } from '../definition.js';
import type { Bag, PortSpecs } from '../ports.js';

type SignalNames<Ports> = {
  [Name in keyof Ports]: Ports[Name] extends 'signal' | { type: 'signal' } ? Name : never;
}[keyof Ports];

/** What the continuous parts know. The solver calls them at trial times, so they must change nothing. */
export interface FlowContext<Parameters, Inputs> {
  readonly parameters: Readonly<Parameters>;
  readonly time: number;
  /** The value of each `signal` input at this time. Before its first event it is the port's `initial`, or 0. */
  readonly inputs: { readonly [Name in SignalNames<Inputs>]: number };
}

export type HybridContext<Parameters, Inputs, Outputs> = AtomicContext<Parameters, Outputs> &
  FlowContext<Parameters, Inputs>;

type Flow<State, Parameters, Inputs, Result> = (
  state: Readonly<State>,
  context: FlowContext<Parameters, Inputs>,
) => Result;

export interface Guard<State, Parameters, Inputs, Outputs> {
  /** A number counts as true above 0, and is located in fewer trials. */
  when: Flow<State, Parameters, Inputs, boolean | number>;
  /** The transition, taken when the condition turns true. */
  fire(state: State, context: HybridContext<Parameters, Inputs, Outputs>): InPlace;
}

type Rate<Field> = Field extends number ? number : Field extends readonly number[] ? readonly number[] : never;

type SolverSettings<Parameters> = {
  [Key in keyof SolverOptions]?: Setting<Parameters, Key extends 'maxStep' ? number | string : SolverOptions[Key]>;
};

export interface HybridDefinition<State, Parameters, Inputs, Outputs>
  extends Definition<State, Parameters, Inputs, Outputs>, SolverSettings<NoInfer<Parameters>> {
  /** The fields of the state that change continuously, numbers or lists of them, each with its derivative. */
  derivatives?: { [Field in keyof State]?: Flow<State, Parameters, Inputs, Rate<State[Field]>> };
  /** The outputs that follow the state. A `signal` port gets polynomials, a `number` port samples. */
  signals?: { [Name in keyof Outputs]?: Flow<State, Parameters, Inputs, number> };
  /** The signals are also sent at the start and at each multiple of this after it. */
  period?: Setting<Parameters, number | string>;
  /** State events, by name. */
  guards?: Record<string, Guard<State, Parameters, Inputs, Outputs>>;
  /** The time until `internal`, asked once after each transition. By default for ever. */
  timeAdvance?(state: State, context: HybridContext<Parameters, Inputs, Outputs>): number;
  internal?(state: State, context: HybridContext<Parameters, Inputs, Outputs>): InPlace;
  /** Takes the inputs of one microstep, but for signals, which cause no transition. */
  external?(
    state: State,
    inputs: Bag<Omit<Inputs, SignalNames<Inputs>>>,
    context: HybridContext<Parameters, Inputs, Outputs>,
  ): InPlace;
}

export type AnyFlow<Result = unknown> = Flow<object, ParameterValues, PortSpecs, Result>;

export interface AnyHybrid extends Omit<
  HybridDefinition<object, ParameterValues, PortSpecs, PortSpecs>,
  'derivatives' | 'signals'
> {
  derivatives?: Record<string, AnyFlow>;
  signals?: Record<string, AnyFlow>;
}

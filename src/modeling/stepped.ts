import { InputError } from '../protocol/errors.js';
import type { Description, InitContext } from '../protocol/plugin.js';
import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { clone } from './clone.js';
import {
  blueprintOf,
  type Context,
  type Definition,
  type InPlace,
  type ModelClass,
  type ParameterValues,
  type Setting,
} from './definition.js';
import { Grid } from './grid.js';
import { Model } from './model.js';
import { shift, type Polynomial } from './polynomial.js';
import type { Bag, None, PortSpecs, Received } from './ports.js';

/** The latest value on each input. Before the first it is the port's `initial`, or undefined. */
export type Held<Inputs> = {
  readonly [Name in keyof Inputs]:
    Received<Inputs[Name]> | (Inputs[Name] extends { initial: unknown } ? never : undefined);
};

export interface SteppedContext<Parameters, Inputs, Outputs> extends Context<Parameters, Outputs> {
  readonly period: number;
  /** Every value that has arrived since the step before. */
  readonly received: Bag<Inputs>;
}

export interface SteppedDefinition<State, Parameters, Inputs, Outputs> extends Definition<
  State,
  Parameters,
  Inputs,
  Outputs
> {
  /** A number, or text such as '15min'. */
  period: Setting<Parameters, number | string>;
  /** How long after the start the first step comes. 0 by default. */
  offset?: Setting<Parameters, number | string>;
  /** An input at the very time of a step is seen by the next one, unless the model has `waitForInputs`. */
  step(state: State, inputs: Held<Inputs>, context: SteppedContext<Parameters, Inputs, Outputs>): InPlace;
}

type AnyStepped = SteppedDefinition<object, ParameterValues, PortSpecs, PortSpecs>;

/** A model that wakes at fixed times and reads its latest inputs. */
export function stepped<
  State extends object = None,
  Parameters extends object = None,
  const Inputs extends PortSpecs = None,
  const Outputs extends PortSpecs = None,
>(definition: SteppedDefinition<State, Parameters, Inputs, Outputs>): ModelClass<Inputs, Outputs, Parameters> {
  const blueprint = blueprintOf('stepped', definition as unknown as AnyStepped, ['period', 'offset', 'step']);
  if (typeof definition.step !== 'function') throw new InputError('stepped() needs a function "step"');
  return class Stepped extends SteppedModel {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Stepped) return new SteppedModel(blueprint);
      super(blueprint);
    }
  };
}

class SteppedModel extends Model<AnyStepped, { period: number; received: Record<string, readonly Value[]> }> {
  private held: Record<string, Value | undefined> = {};
  /** The latest polynomial on each signal input, and when it came. */
  private signals = new Map<string, { polynomial: Polynomial; since: number }>();
  private hasReceived = false;
  private grid!: Grid;

  init(host: InitContext): Description {
    const description = this.begin(host, { period: 0, received: this.inputs.emptyBag() });
    this.grid = new Grid(this.definition, this.context.parameters, host);
    this.context.period = this.grid.period;
    this.inputs.details.forEach(({ initial }, i) => {
      if (initial !== undefined) this.hold(this.inputs.names[i], this.inputs.admit(i, clone(initial)), host.start);
    });
    return description;
  }

  getNextInternalEventTime(): number {
    return toTime(this.grid.nextTick, this.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    this.context.time = time;
    for (const [port, { polynomial, since }] of this.signals) this.held[port] = shift(polynomial, time - since);
    this.refuseResult('step', this.definition.step(this.state, this.held, this.context));
    if (this.hasReceived) this.context.received = this.inputs.emptyBag();
    this.hasReceived = false;
    this.grid.advance();
    this.outbox.release();
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.hold(port, this.inputs.addTo(this.context.received, port, value), time);
    this.hasReceived = true;
  }

  override checkpoint(time: number): () => void {
    const restore = super.checkpoint(time);
    const { held, signals, hasReceived, grid } = this;
    const saved = clone({ fields: { held, signals, hasReceived, grid }, received: this.context.received });
    return () => {
      restore();
      const { fields, received } = clone(saved);
      Object.assign(this, fields);
      this.context.received = received;
    };
  }

  private hold(port: string, value: Value, since: number): void {
    const { type } = this.inputs.details[this.inputs.indexOf(port)];
    if (type === 'signal') this.signals.set(port, { polynomial: value as Polynomial, since });
    else this.held[port] = value;
  }
}

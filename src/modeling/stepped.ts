import { InputError } from '../protocol/errors.js';
import type { Description, Port } from '../protocol/plugin.js';
import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { clone } from './clone.js';
import {
  blueprintOf,
  type Context,
  type Definition,
  type InPlace,
  type MemberContext,
  type ModelClass,
  type ParameterValues,
  type Setting,
} from './definition.js';
import { Grid } from './grid.js';
import { Model } from './model.js';
import { shift, type Polynomial } from './polynomial.js';
import type { Bag, None, PortSpecs, PortTable, Received } from './ports.js';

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
  const blueprint = blueprintOf(
    'stepped',
    definition as unknown as AnyStepped,
    ['period', 'offset', 'step'],
    () => true,
  );
  if (typeof definition.step !== 'function') throw new InputError('stepped() needs a function "step"');
  return class Stepped extends SteppedModel {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Stepped) return new SteppedModel(blueprint);
      super(blueprint);
    }
  };
}

const described = new WeakMap<PortTable, Port[]>();

/** Each is read at the steps only. A number with an initial value is a quantity, of which two senders need `combine`. */
function describe(inputs: PortTable): Port[] {
  const ports =
    described.get(inputs) ??
    inputs.declared.map((port, i) => {
      const { initial, continuous = typeof initial === 'number' } = inputs.details[i];
      return { ...port, sampled: true, ...(continuous && { continuous }) };
    });
  described.set(inputs, ports);
  return ports;
}

class SteppedModel extends Model<AnyStepped, { period: number; received: Record<string, readonly Value[]> }> {
  private held: Record<string, Value | undefined> = {};
  /** The latest polynomial on each signal input, and when it came. */
  private signals = new Map<string, { polynomial: Polynomial; since: number }>();
  private hasReceived = false;
  private grid!: Grid;
  /** The inputs that will never have a value, until the step is caught reading one. */
  private unfed: string[] = [];
  /** The inputs of this microstep that have no initial value and have got a number. */
  private readonly arrivals: string[] = [];
  /** An input that got several numbers at once, of which the step may see only the last. */
  private crowd?: { port: string; count: number };
  private readsReceived = false;

  init(host: MemberContext): Description {
    const description = this.begin(host, { period: 0, received: this.inputs.emptyBag() });
    this.grid = new Grid(this.definition, this.context.parameters, host);
    this.context.period = this.grid.period;
    this.inputs.details.forEach(({ initial }, i) => {
      if (initial !== undefined) this.hold(this.inputs.names[i], this.inputs.admit(i, clone(initial)), host.start);
    });
    const fed = host.fedInputs ?? host.linkedInputs;
    this.unfed = this.inputs.names.filter(
      (name, i) => this.inputs.details[i].initial === undefined && !fed.includes(name),
    );
    return { ...description, inputs: describe(this.inputs) };
  }

  getNextInternalEventTime(): number {
    if (this.arrivals.length > 0) this.countArrivals();
    return toTime(this.grid.nextTick, this.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    this.context.time = time;
    for (const [port, { polynomial, since }] of this.signals) this.held[port] = shift(polynomial, time - since);
    if (this.crowd || this.unfed.length > 0) this.stepWatched();
    else this.expectEmit('step', this.definition.step(this.state, this.held, this.context));
    if (this.hasReceived) this.context.received = this.inputs.emptyBag();
    this.hasReceived = false;
    this.grid.advance();
    this.outbox.release();
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.hold(port, this.inputs.addTo(this.context.received, port, value), time);
    this.hasReceived = true;
    if (this.readsReceived || typeof value !== 'number') return;
    if (this.inputs.details[this.inputs.indexOf(port)].initial === undefined) this.arrivals.push(port);
  }

  override checkpoint(time: number): () => void {
    const restore = super.checkpoint(time);
    const { held, signals, hasReceived, grid, unfed, crowd } = this;
    const saved = clone({
      fields: { held, signals, hasReceived, grid, unfed, crowd },
      received: this.context.received,
    });
    return () => {
      restore();
      const { fields, received } = clone(saved);
      Object.assign(this, fields);
      this.context.received = received;
    };
  }

  private countArrivals(): void {
    const { arrivals } = this;
    const port = arrivals.find((name, i) => arrivals.indexOf(name) < i);
    if (port !== undefined) this.crowd = { port, count: arrivals.filter((name) => name === port).length };
    arrivals.length = 0;
  }

  /** A step whose reads are noted, to tell of inputs that it lacks or loses. */
  private stepWatched(): void {
    const { crowd, context } = this;
    const held = { ...this.held };
    for (const port of this.unfed) {
      const get = () => {
        this.unfed = this.unfed.filter((name) => name !== port);
        this.warnOnce(port, `input "${port}" has no link and no initial value`);
      };
      if (!Object.hasOwn(held, port)) Object.defineProperty(held, port, { get });
    }
    const readReceived = () => ((this.readsReceived = true), context.received);
    const watched = crowd ? Object.defineProperty({ ...context }, 'received', { get: readReceived }) : context;
    this.expectEmit('step', this.definition.step(this.state, held, watched));
    this.crowd = undefined;
    if (!crowd || this.readsReceived) return;
    const loss = `input "${crowd.port}" got ${crowd.count} values at once and the step saw only the last`;
    this.warnOnce('crowd', `${loss}; give its links combine: sum (or mean, list, ...), or read them from received`);
  }

  private hold(port: string, value: Value, since: number): void {
    const { type } = this.inputs.details[this.inputs.indexOf(port)];
    if (type === 'signal') this.signals.set(port, { polynomial: value as Polynomial, since });
    else this.held[port] = value;
  }
}

import type { Description, InitContext } from '../protocol/plugin.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { Clock } from './clock.js';
import {
  blueprintOf,
  type Context,
  type Definition,
  type InPlace,
  type ModelClass,
  type ParameterValues,
} from './definition.js';
import { Model } from './model.js';
import type { Bag, None, PortSpecs } from './ports.js';

export interface AtomicContext<Parameters, Outputs> extends Context<Parameters, Outputs> {
  /** The time since the transition before this one. */
  readonly elapsed: number;
}

export interface AtomicDefinition<State, Parameters, Inputs, Outputs> extends Definition<
  State,
  Parameters,
  Inputs,
  Outputs
> {
  /** How long the state lasts, asked once after each transition. By default for ever. */
  timeAdvance?(state: State, context: AtomicContext<Parameters, Outputs>): number;
  /** Emits when that time is up, before the transition. */
  output?(state: State, context: AtomicContext<Parameters, Outputs>): InPlace;
  internal?(state: State, context: AtomicContext<Parameters, Outputs>): InPlace;
  /** Takes all the inputs of one microstep. Without it they are dropped, with a warning. */
  external?(state: State, inputs: Bag<Inputs>, context: AtomicContext<Parameters, Outputs>): InPlace;
  /** Inputs arrive just as the time is up. By default `internal`, then `external`. */
  confluent?(state: State, inputs: Bag<Inputs>, context: AtomicContext<Parameters, Outputs>): InPlace;
}

type AnyAtomic = AtomicDefinition<object, ParameterValues, PortSpecs, PortSpecs>;

const PARTS = ['timeAdvance', 'output', 'internal', 'external', 'confluent'];

/** A Parallel DEVS model from its textbook parts. */
export function atomic<
  State extends object = None,
  Parameters extends object = None,
  const Inputs extends PortSpecs = None,
  const Outputs extends PortSpecs = None,
>(definition: AtomicDefinition<State, Parameters, Inputs, Outputs>): ModelClass<Inputs, Outputs, Parameters> {
  const blueprint = blueprintOf('atomic', definition as unknown as AnyAtomic, PARTS, () => false);
  return class Atomic extends AtomicModel {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Atomic) return new AtomicModel(blueprint);
      super(blueprint);
    }
  };
}

class AtomicModel extends Model<AnyAtomic> {
  private clock!: Clock;
  /** The tick of the last call, which may be later than the last transition. */
  private tick = NaN;
  private bag: Record<string, readonly Value[]> | undefined = undefined;
  /** The output has left, and the transition waits to see whether inputs come. */
  private awaitsInputs = false;

  init(host: InitContext): Description {
    const description = this.begin(host, {});
    this.clock = new Clock(host.start, host.ticksPerUnit);
    this.tick = this.clock.tick;
    this.schedule();
    return { ...description, confluent: this.definition.confluent !== undefined };
  }

  getNextInternalEventTime(): number {
    if (this.awaitsInputs || (this.bag !== undefined && !this.keepsBagForEvent())) this.closeBag();
    return toTime(this.outbox.isWaiting ? this.tick : this.clock.dueTick, this.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    const { definition, context, clock } = this;
    this.tick = toTick(time, this.ticksPerUnit);
    if (this.tick >= clock.dueTick) {
      context.elapsed = clock.moveToDue();
      context.time = clock.time;
      this.expectEmit('output', definition.output?.(this.state, context));
      if (definition.confluent) this.awaitsInputs = true;
      else this.takeInternal();
    }
    this.outbox.release();
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.tick = toTick(time, this.ticksPerUnit);
    this.inputs.addTo((this.bag ??= this.inputs.emptyBag()), port, value);
  }

  override checkpoint(time: number): () => void {
    const restore = super.checkpoint(time);
    const [clock, tick] = [{ ...this.clock }, this.tick];
    return () => {
      restore();
      Object.assign(this.clock, clock);
      Object.assign(this, { tick, bag: undefined, awaitsInputs: false });
    };
  }

  /** Inputs that come before an event of their own tick belong to its confluent transition. */
  private keepsBagForEvent(): boolean {
    return this.tick === this.clock.dueTick && this.definition.confluent !== undefined;
  }

  private closeBag(): void {
    const { definition, context, clock, bag, awaitsInputs } = this;
    this.bag = undefined;
    this.awaitsInputs = false;
    if (bag === undefined) return this.takeInternal();
    if (awaitsInputs) {
      this.refuseResult('confluent', definition.confluent?.(this.state, bag, context));
      this.schedule();
    } else if (definition.external) {
      const isDue = this.tick === clock.dueTick;
      context.elapsed = isDue ? clock.moveToDue() : clock.moveTo(this.tick);
      context.time = clock.time;
      if (isDue) return this.takeExternalFirst(bag);
      this.takeExternal(bag);
      this.schedule();
    } else {
      this.warnOfDropped(bag);
    }
  }

  private takeExternal(bag: Bag<PortSpecs>): void {
    this.checkTransition('external', this.definition.external!(this.state, bag, this.context));
  }

  private takeExternalFirst(bag: Bag<PortSpecs>): void {
    this.precedeEvent(
      this.clock,
      () => this.definition.timeAdvance!(this.state, this.context),
      () => this.takeExternal(bag),
    );
  }

  private takeInternal(): void {
    this.checkTransition('internal', this.definition.internal?.(this.state, this.context));
    this.schedule();
  }

  /** With no state to assign to and no `output`, a result can only be meant as an output. */
  private checkTransition(part: string, result: unknown): void {
    const { state, output } = this.definition;
    if (state === undefined && output === undefined) this.expectEmit(part, result);
    else this.refuseResult(part, result);
  }

  private schedule(): void {
    const { definition } = this;
    this.clock.schedule(definition.timeAdvance ? definition.timeAdvance(this.state, this.context) : Infinity);
  }
}

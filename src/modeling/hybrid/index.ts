import type { Description } from '../../protocol/plugin.js';
import { toTick, toTime } from '../../protocol/time.js';
import type { Value } from '../../protocol/values.js';
import { prepareSolver } from '../../solvers/index.js';
import { Clock } from '../clock.js';
import { blueprintOf, type MemberContext, type ModelClass } from '../definition.js';
import { Grid } from '../grid.js';
import { Model } from '../model.js';
import type { Polynomial, Signal } from '../polynomial.js';
import type { None, PortSpecs } from '../ports.js';
import { checkFunctions, idleParts, resolveSolver, SOLVER_KEYS } from './checks.js';
import type { AnyHybrid, HybridDefinition } from './definition.js';
import { Guards } from './guards.js';
import { PolynomialOutput, SampledOutput, type ContinuousOutput, type Occasion } from './outputs.js';
import { ContinuousSystem, type InputSignal } from './system.js';
import { Trajectory } from './trajectory.js';

const PARTS = ['derivatives', 'signals', 'period', 'guards', 'timeAdvance', 'internal', 'external', ...SOLVER_KEYS];

/** A DEV&DESS model: differential equations, with state, time and input events that may make the state jump. */
export function hybrid<
  State extends object = None,
  Parameters extends object = None,
  const Inputs extends PortSpecs = None,
  const Outputs extends PortSpecs = None,
>(definition: HybridDefinition<State, Parameters, Inputs, Outputs>): ModelClass<Inputs, Outputs, Parameters> {
  const blueprint = blueprintOf('hybrid', definition as unknown as AnyHybrid, PARTS, ({ type }) => type === 'signal');
  checkFunctions(blueprint);
  blueprint.warnings.push(...idleParts(blueprint.definition));
  return class Hybrid extends HybridModel {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Hybrid) return new HybridModel(blueprint);
      super(blueprint);
    }
  };
}

/**
 * Every event brings the trajectory to its time and takes the transitions: first the time event, then the guards
 * in their order, then the inputs. `plan` then sends the signals and finds the next event.
 */
class HybridModel extends Model<AnyHybrid, { inputs: Record<string, number> }> {
  private system!: ContinuousSystem;
  private trajectory!: Trajectory;
  private clock!: Clock;
  private guards!: Guards;
  private grid?: Grid;
  private signals: ContinuousOutput[] = [];
  /** The outputs that only transitions send, until one is found to change between them. */
  private unsampled: SampledOutput[] = [];
  /** The signals whose value waits in the outbox. */
  private readonly unsent: string[] = [];
  private bag?: Record<string, readonly Value[]>;
  private nextTick = 0;
  private isPlanned = true;
  private needsRestart = false;
  /** The strongest reason so far in this instant to look at the signals. */
  private occasion: Occasion = 'period';

  async init(host: MemberContext): Promise<Description> {
    const { definition } = this;
    const description = this.begin(host, { inputs: {} });
    const { parameters } = this.context;
    this.system = new ContinuousSystem(
      definition,
      parameters,
      this.state,
      this.inputSignals(host.start),
      this.context.warn,
    );
    this.context.inputs = this.system.context.inputs;
    const solver = resolveSolver(definition, parameters, host.timeUnit);
    await prepareSolver(solver);
    if (definition.period !== undefined) this.grid = new Grid({ period: definition.period }, parameters, host);
    this.trajectory = new Trajectory(this.system, solver, host, this.grid?.period);
    this.clock = new Clock(host.start, host.ticksPerUnit);
    const unset = this.inputs.names.filter((_, i) => {
      const { type, initial } = this.inputs.details[i];
      return type === 'signal' && initial === undefined;
    });
    const unfed = unset.find((name) => !(host.fedInputs ?? host.linkedInputs).includes(name));
    if (unfed) host.warn(`input "${unfed}" has no link and no initial value, so it reads 0`);
    const awaited = unset.filter((name) => host.linkedInputs.includes(name));
    this.guards = new Guards(this.system, this.clock.tick, awaited);
    this.signals = Object.entries(definition.signals ?? {}).map(([name, flow]) => {
      const Output =
        this.outputs.details[this.outputs.indexOf(name)].type === 'signal' ? PolynomialOutput : SampledOutput;
      return new Output(name, flow, this.trajectory);
    });
    this.unsampled = this.signals.filter((signal): signal is SampledOutput => {
      const { continuous } = this.outputs.details[this.outputs.indexOf(signal.name)];
      const isObserved = host.observesAll || host.fedInputs !== undefined || host.observedOutputs.includes(signal.name);
      return signal instanceof SampledOutput && !this.grid && continuous !== false && isObserved;
    });
    this.nextTick = this.clock.tick;
    this.schedule();
    // Only with a period are the samples dense enough for a plot to join them.
    const outputs = this.outputs.declared.map((port, i) => {
      const isSampled = this.grid && this.signals.some(({ name }) => name === port.name);
      return isSampled ? { ...port, continuous: this.outputs.details[i].continuous ?? true } : port;
    });
    return { ...description, outputs };
  }

  getNextInternalEventTime(): number {
    const { bag, definition } = this;
    this.bag = undefined;
    if (bag && definition.external) this.takeInputs(() => definition.external!(this.state, bag, this.context));
    else if (bag) this.warnOfDropped(bag);
    if (!this.isPlanned) this.plan();
    return toTime(this.outbox.isWaiting ? this.trajectory.tick : this.nextTick, this.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    const { definition, context, clock } = this;
    const tick = toTick(time, this.ticksPerUnit);
    this.trajectory.advance(tick);
    this.guards.rearm();
    if (tick === this.grid?.nextTick) {
      this.grid.advance();
      this.occasion = 'period';
    }
    if (tick === clock.dueTick) {
      this.transition('internal', () => definition.internal?.(this.state, context), clock.moveToDue());
    }
    this.guards.fire(tick, (name) =>
      this.transition(`guard "${name}"`, () => definition.guards![name].fire(this.state, context)),
    );
    this.plan();
    this.outbox.release();
    this.unsent.length = 0;
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    const { system, inputs } = this;
    this.arriveAt(time);
    this.isPlanned = false;
    const signal = system.signals.find(({ name }) => name === port);
    if (!signal) return void inputs.addTo((this.bag ??= inputs.emptyBag()), port, value);
    signal.polynomial = inputs.admit(inputs.indexOf(port), value) as Polynomial;
    signal.since = time;
    this.guards.noteInput(port);
    this.trajectory.load();
    this.needsRestart = true;
    if (this.occasion === 'none') this.occasion = 'signal';
  }

  override checkpoint(time: number): () => void {
    const tick = this.arriveAt(time);
    const restore = super.checkpoint(time);
    const { system, nextTick, occasion } = this;
    const { earliestTime } = system;
    const parts = [this.clock, this.guards, this.grid ?? {}, ...this.signals, ...system.signals];
    const copies = parts.map((part) => ({ ...part }));
    return () => {
      restore();
      parts.forEach((part, i) => Object.assign(part, copies[i]));
      Object.assign(system, { state: this.state, earliestTime });
      // What the integrator saw ahead is gone, but an event that was due still is.
      Object.assign(this, { nextTick, occasion, bag: undefined, isPlanned: nextTick === tick });
      this.unsent.length = 0;
      this.trajectory.restart();
    };
  }

  private inputSignals(since: number): InputSignal[] {
    const { inputs } = this;
    return inputs.details.flatMap(({ type, initial = 0 }, i) =>
      type === 'signal' ? [{ name: inputs.names[i], polynomial: inputs.admit(i, initial) as Polynomial, since }] : [],
    );
  }

  private arriveAt(time: number): number {
    const tick = toTick(time, this.ticksPerUnit);
    // To advance by nothing would raise a failure that lies just ahead, which an input may yet avert.
    if (tick > this.trajectory.tick) this.trajectory.advance(tick);
    else this.trajectory.load();
    // The input may come before the event that would have noticed a condition turning false.
    if (tick === this.nextTick) this.guards.rearm();
    return tick;
  }

  private takeInputs(external: () => unknown): void {
    const { clock, context } = this;
    if (this.trajectory.tick !== clock.dueTick) return this.transition('external', external);
    context.elapsed = clock.moveToDue();
    context.time = clock.time;
    this.precedeEvent(
      clock,
      () => this.definition.timeAdvance!(this.state, context),
      () => this.change('external', external),
    );
  }

  private transition(part: string, take: () => unknown, elapsed = this.clock.moveTo(this.trajectory.tick)): void {
    this.context.elapsed = elapsed;
    this.context.time = this.clock.time;
    this.change(part, take);
    this.schedule();
  }

  private change(part: string, take: () => unknown): void {
    this.refuseResult(part, take());
    this.guards.rearm();
    this.needsRestart = true;
    if (this.occasion !== 'period') this.occasion = 'transition';
  }

  private schedule(): void {
    const { definition } = this;
    this.clock.schedule(definition.timeAdvance ? definition.timeAdvance(this.state, this.context) : Infinity);
  }

  private plan(): void {
    const { trajectory, clock } = this;
    if (this.needsRestart) trajectory.restart();
    else trajectory.load();
    this.needsRestart = false;
    this.isPlanned = true;
    this.nextTick = Math.min(this.guards.nextTick(trajectory.tick), clock.dueTick);
    // Signals wait until the model is done with this instant.
    if (this.nextTick === trajectory.tick) return;
    const limit = Math.min(this.nextTick, this.grid?.nextTick ?? Infinity);
    const { horizon, isEvent } = trajectory.lookAhead(limit, clock.dueTick);
    this.nextTick = isEvent ? horizon : Infinity;
    if (this.nextTick === trajectory.tick) return;
    for (const signal of this.signals) {
      const value = signal.update(this.occasion, horizon);
      if (value !== undefined) this.offer(signal.name, value);
      this.nextTick = Math.min(this.nextTick, signal.expiry(Math.min(horizon, this.nextTick)));
    }
    this.occasion = 'none';
    if (this.unsampled.length > 0) this.warnOfStaleOutput(horizon);
  }

  private warnOfStaleOutput(horizon: number): void {
    const stale = this.unsampled.find((output) => output.changesBy(horizon));
    if (!stale) return;
    const remedy = 'give the model a period, or the port continuous: false';
    this.warnOnce('stale', `output "${stale.name}" changes between the transitions that send it; ${remedy}`);
  }

  /** Several inputs may come before the event that sends a signal. Only its last value holds. */
  private offer(name: string, value: Signal): void {
    if (this.unsent.includes(name)) this.outbox.withdraw(this.outputs.indexOf(name));
    else this.unsent.push(name);
    this.emit(name, value);
  }
}

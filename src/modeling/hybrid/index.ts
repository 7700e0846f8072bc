import { z } from 'zod';
import { InputError, suggest } from '../../protocol/errors.js';
import type { Description, InitContext } from '../../protocol/plugin.js';
import { toTick, toTime } from '../../protocol/time.js';
import type { Value } from '../../protocol/values.js';
import { prepareSolver, solverOptions, type SolverOptions } from '../../solvers/index.js';
import { Clock } from '../clock.js';
import {
  blueprintOf,
  checkParts,
  resolveSetting,
  type Blueprint,
  type ModelClass,
  type ParameterValues,
} from '../definition.js';
import { Grid } from '../grid.js';
import { Model } from '../model.js';
import type { Polynomial, Signal } from '../polynomial.js';
import { show, type None, type PortSpecs } from '../ports.js';
import type { AnyHybrid, HybridDefinition } from './definition.js';
import { Guards } from './guards.js';
import { PolynomialOutput, SampledOutput, type ContinuousOutput, type Occasion } from './outputs.js';
import { ContinuousSystem, type InputSignal } from './system.js';
import { Trajectory } from './trajectory.js';

const SOLVER_KEYS = Object.keys(solverOptions) as (keyof SolverOptions)[];
const PARTS = ['derivatives', 'signals', 'period', 'guards', 'timeAdvance', 'internal', 'external', ...SOLVER_KEYS];

/** A DEV&DESS model: differential equations, with state, time and input events that may make the state jump. */
export function hybrid<
  State extends object = None,
  Parameters extends object = None,
  const Inputs extends PortSpecs = None,
  const Outputs extends PortSpecs = None,
>(definition: HybridDefinition<State, Parameters, Inputs, Outputs>): ModelClass<Inputs, Outputs, Parameters> {
  const blueprint = blueprintOf('hybrid', definition as unknown as AnyHybrid, PARTS);
  checkFunctions(blueprint);
  return class Hybrid extends HybridModel {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Hybrid) return new HybridModel(blueprint);
      super(blueprint);
    }
  };
}

function checkFunctions({ definition, outputs }: Blueprint<AnyHybrid>): void {
  for (const part of ['derivatives', 'signals'] as const) {
    const functions = definition[part] ?? {};
    if (typeof functions === 'object' && Object.values(functions).every((item) => typeof item === 'function')) continue;
    throw new InputError(`${part} must give a function for each name`, {
      hint: `Write ${part}: { level: (state) => ... }.`,
    });
  }
  const unknown = Object.keys(definition.signals ?? {}).find((name) => !outputs.names.includes(name));
  if (unknown) throw new InputError(`the signal "${unknown}" is no output`, { hint: suggest(unknown, outputs.names) });
  for (const [name, guard] of Object.entries(definition.guards ?? {})) {
    checkParts(`guard "${name}"`, guard, ['when', 'fire']);
    if (typeof guard.when === 'function' && typeof guard.fire === 'function') continue;
    throw new InputError(`guard "${name}" needs the functions "when" and "fire"`);
  }
}

function resolveSolver(definition: AnyHybrid, parameters: ParameterValues): SolverOptions {
  const given = Object.fromEntries(
    SOLVER_KEYS.map((key) => [key, resolveSetting<unknown>(definition[key], parameters)]),
  );
  const { data, error } = z.object(solverOptions).safeParse(given);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${String(path[0])} is ${show(given[String(path[0])])}`, { hint: `${message}.` });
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
  /** The signals whose value waits in the outbox. */
  private readonly unsent: string[] = [];
  private bag?: Record<string, readonly Value[]>;
  private nextTick = 0;
  private isPlanned = true;
  private needsRestart = false;
  /** The strongest reason so far in this instant to look at the signals. */
  private occasion: Occasion = 'period';

  async init(host: InitContext): Promise<Description> {
    const { definition } = this;
    const description = this.begin(host, { inputs: {} });
    const { parameters } = this.context;
    this.system = new ContinuousSystem(definition, parameters, this.state, this.inputSignals(host.start));
    this.context.inputs = this.system.context.inputs;
    const solver = resolveSolver(definition, parameters);
    await prepareSolver(solver);
    if (definition.period !== undefined) this.grid = new Grid({ period: definition.period }, parameters, host);
    this.trajectory = new Trajectory(this.system, solver, host, this.grid?.period);
    this.clock = new Clock(host.start, host.ticksPerUnit);
    const awaited = host.linkedInputs.filter((name) => {
      const details = this.inputs.details[this.inputs.names.indexOf(name)];
      return details?.type === 'signal' && details.initial === undefined;
    });
    this.guards = new Guards(this.system, this.clock.tick, awaited);
    this.signals = Object.entries(definition.signals ?? {}).map(([name, flow]) => {
      const Output =
        this.outputs.details[this.outputs.indexOf(name)].type === 'signal' ? PolynomialOutput : SampledOutput;
      return new Output(name, flow, this.trajectory);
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
  }

  /** Several inputs may come before the event that sends a signal. Only its last value holds. */
  private offer(name: string, value: Signal): void {
    if (this.unsent.includes(name)) this.outbox.withdraw(this.outputs.indexOf(name));
    else this.unsent.push(name);
    this.emit(name, value);
  }
}

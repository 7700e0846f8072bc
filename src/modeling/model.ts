import { InputError, RunError } from '../protocol/errors.js';
import type { Description, InitContext, Plugin } from '../protocol/plugin.js';
import { copyValue, type Value } from '../protocol/values.js';
import type { Clock } from './clock.js';
import { clone } from './clone.js';
import {
  resolveParameters,
  resolveSetting,
  type AnyDefinition,
  type Blueprint,
  type Context,
  type ParameterValues,
} from './definition.js';
import { toDuration } from './grid.js';
import { Outbox } from './outbox.js';
import { show, type PortSpecs, type PortTable } from './ports.js';
import { Random } from './random.js';

/** A plugin that can go back in time, as the members of a settled group must. */
export interface Rewindable extends Required<Omit<Plugin, 'close'>> {
  /** Called before the first event at this time. The result undoes the events since, any number of times. */
  checkpoint(time: number): () => void;
}

type RunningContext = Omit<Context<ParameterValues, PortSpecs>, 'time'> & { time: number; elapsed: number };

/** What the helpers share: parameters, state, random numbers and outputs. */
export abstract class Model<D extends AnyDefinition, Extra extends object = object> implements Rewindable {
  protected readonly definition: D;
  protected readonly inputs: PortTable;
  protected readonly outputs: PortTable;
  protected readonly outbox = new Outbox();
  protected context!: RunningContext & Extra;
  protected state!: object;
  protected ticksPerUnit = 1;
  private readonly warnings: readonly string[];
  private hasEmitted = false;
  private told?: string[];

  constructor({ definition, inputs, outputs, warnings }: Blueprint<D>) {
    this.warnings = warnings;
    this.definition = definition;
    this.inputs = inputs;
    this.outputs = outputs;
  }

  abstract init(context: InitContext): Description | Promise<Description>;
  abstract getNextInternalEventTime(): number;
  abstract processInternalEvent(time: number): void;
  abstract processExternalEvent(value: Value, time: number, port: string): void;

  getOutputEvent(port: string): Value | undefined {
    return this.outbox.valueOn(this.outputs.indexOf(port), port);
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    this.outbox.collect(emit);
  }

  checkpoint(_time: number): () => void {
    const { time, random } = this.context;
    const saved = clone({ state: this.state, random });
    const restoreOutbox = this.outbox.checkpoint();
    const { told } = this;
    return () => {
      // The state may hold the generator, which has to stay the context's.
      this.state = clone(saved.state, new Map([[saved.random, random]]));
      Object.assign(random, saved.random);
      this.context.time = time;
      this.told = told;
      restoreOutbox();
    };
  }

  /** The first step of `init`. `extra` is what this helper adds to the context. */
  protected begin(host: InitContext, extra: Extra): Description {
    const { state = {}, lookahead = 0 } = this.definition;
    const parameters = resolveParameters(this.definition.parameters, host.parameters);
    this.ticksPerUnit = host.ticksPerUnit;
    // NaN makes the times doubles from the start, as in Clock.
    const shared = {
      name: host.name,
      parameters,
      time: NaN,
      random: new Random(host.seed),
      warn: (message: string) => host.warn(message),
      emit: this.emit.bind(this),
      elapsed: NaN,
    };
    this.context = Object.assign(shared, extra, { time: host.start, elapsed: 0 });
    this.state = typeof state === 'function' ? state(this.context) : clone(state);
    if (typeof this.state !== 'object' || this.state === null || this.state instanceof Promise) {
      throw new InputError(`the state must be an object, not ${show(this.state)}`, {
        hint: 'Write state: { count: 0 }, or state: ({ parameters }) => ({ count: parameters.first }).',
      });
    }
    for (const warning of this.warnings) host.warn(warning);
    const given = resolveSetting(lookahead, parameters);
    const promised = given === Infinity ? given : toDuration('lookahead', given, host.timeUnit);
    // Rounded down, since a time advance that is no whole number of ticks may be too.
    const promisedTicks = Math.floor(promised * host.ticksPerUnit * (1 + 1e-15));
    return {
      inputs: this.inputs.declared,
      outputs: this.outputs.declared,
      lookahead: promisedTicks / host.ticksPerUnit,
    };
  }

  protected emit(port: string, value: unknown): void {
    const index = this.outputs.indexOf(port);
    this.hasEmitted = true;
    // The transition that follows may change the object before the host reads it.
    this.outbox.add(index, this.outputs.admit(index, typeof value === 'object' ? copyValue(value) : value));
  }

  /**
   * Takes a transition for inputs that come before the model's own event of the same tick, as under `waitForInputs`.
   * Asking for the time advance again would put that event off for ever in a model with a fixed period. So it stays
   * due, unless the inputs change the answer.
   */
  protected precedeEvent(clock: Clock, timeAdvance: () => number, transition: () => void): void {
    const { random } = this.context;
    const peek = () => {
      const draws = { ...random };
      const advance = timeAdvance();
      Object.assign(random, draws);
      return advance;
    };
    const before = peek();
    transition();
    if (peek() !== before) clock.schedule(timeAdvance());
  }

  protected warnOnce(kind: string, message: string): void {
    if (this.told?.includes(kind)) return;
    this.told = [...(this.told ?? []), kind];
    this.context.warn(message);
  }

  protected warnOfDropped(bag: Record<string, readonly Value[]>): void {
    const port = this.inputs.names.find((name) => bag[name].length > 0);
    this.warnOnce('dropped', `what comes on input "${port}" is dropped, since the model has no part "external"`);
  }

  /** For a part whose job is to emit. In others, a plain result is the value of an assignment. */
  protected expectEmit(part: string, result: unknown): void {
    this.refuseResult(part, result);
    if (!result || this.hasEmitted || result === this.state || this.outputs.names.length === 0) return;
    const call = `emit('${this.outputs.names[0]}', value)`;
    this.warnOnce('returned', `${part} returned ${show(result)}, which goes nowhere; send it with ${call}`);
  }

  protected refuseResult(part: string, result: unknown): void {
    if (typeof result !== 'object' || result === null || result === this.state) return;
    if (result instanceof Promise) {
      result.catch(() => {});
      throw new RunError(`${part} is async`, { hint: 'The parts of a model must finish before they return.' });
    }
    throw new RunError(`${part} returned ${show(result)}, which would be lost`, {
      hint: "Change the state in place, send values with emit('port', value), and put the function's body in braces.",
    });
  }
}

import { InputError, isInputError, isSimgateError, messageOf, RunError } from '../../protocol/errors.js';
import { toPort, type Port } from '../../protocol/plugin.js';
import { toTick, toTime } from '../../protocol/time.js';
import { copyValue, type Value } from '../../protocol/values.js';
import type { MemberContext } from '../definition.js';
import type { Rewindable } from '../model.js';

/** A value on the port with this index. An early one reached the group before the group's own event. */
export type Message = readonly [port: number, value: Value, isEarly?: boolean];

const MOST_TRANSITIONS = 100_000;

/** A model in a settled group, seen as a function from the inputs of an instant to its outputs in that instant. */
export class SettledMember {
  ports: { inputs: Port[]; outputs: Port[] } = { inputs: [], outputs: [] };
  /** Of the last evaluation. */
  inputs: Message[] = [];
  outputs: Message[] = [];
  /** Held back, like the outputs: a failure or a warning may be due to inputs that are yet to change. */
  private failure?: RunError;
  private warnings: string[] = [];
  private rewind?: () => void;

  constructor(
    readonly name: string,
    private readonly model: Rewindable,
    private readonly host: MemberContext,
  ) {}

  async init(): Promise<void> {
    const { name, model, host } = this;
    try {
      const { inputs, outputs } = await model.init({ ...host, warn: (message) => this.warnings.push(message) });
      this.ports = { inputs: inputs.map(toPort), outputs: outputs.map(toPort) };
    } catch (error) {
      if (!isInputError(error)) throw this.blame(error);
      const key = error.key?.[0] === 'parameters' ? ['parameters', `${name}.${error.key[1]}`] : undefined;
      throw new InputError(`member "${name}": ${error.message}`, { hint: error.hint, key });
    }
    this.report();
  }

  /** Runs the whole instant from the state that the model had as it began. */
  evaluate(tick: number, inputs: Message[]): void {
    const { model } = this;
    const time = toTime(tick, this.host.ticksPerUnit);
    const fire = () => {
      model.processInternalEvent(time);
      model.collectOutputs((port, value) => this.outputs.push([port, value]));
    };
    const deliver = ([port, value]: Message) =>
      model.processExternalEvent(copyValue(value), time, this.ports.inputs[port].name);
    this.withdraw();
    this.inputs = inputs;
    try {
      const isDue = this.nextTick() === tick;
      if (!isDue && inputs.length === 0) return;
      this.rewind ??= model.checkpoint(time);
      const early = isDue ? inputs.filter(([, , isEarly]) => isEarly) : [];
      early.forEach(deliver);
      if (isDue && (early.length === 0 || this.nextTick() === tick)) fire();
      for (const message of inputs) if (!isDue || !message[2]) deliver(message);
      for (let count = 0; this.nextTick() <= tick; count++) {
        if (count === MOST_TRANSITIONS) throw new RunError(`time stands still after ${count} transitions`);
        fire();
      }
    } catch (error) {
      this.outputs = [];
      this.failure = this.blame(error);
    }
  }

  /** Undoes the last evaluation. */
  withdraw(): void {
    this.rewind?.();
    this.inputs = [];
    this.outputs = [];
    this.warnings = [];
    this.failure = undefined;
  }

  /** Passes on what was held back, once the inputs are final. */
  report(): void {
    for (const message of this.warnings.splice(0)) this.host.warn(`member "${this.name}": ${message}`);
    if (this.failure) throw this.failure;
  }

  /** Makes the last evaluation the state that later instants begin from. */
  accept(): void {
    this.rewind = undefined;
    this.withdraw();
  }

  checkpoint(time: number): () => void {
    const restore = this.model.checkpoint(time);
    return () => {
      this.accept();
      restore();
    };
  }

  nextTick(): number {
    return toTick(this.model.getNextInternalEventTime(), this.host.ticksPerUnit);
  }

  private blame(error: unknown): RunError {
    const details = isSimgateError(error) ? error : { trace: error instanceof Error ? error.stack : undefined };
    return new RunError(`member "${this.name}": ${messageOf(error)}`, details);
  }
}

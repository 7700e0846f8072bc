import type { Value } from '../../../src/protocol/values.js';
import { isNumeric, type NumberBlock } from '../../../src/fmi/index.js';
import type { ContinuousPart } from './continuous-part.js';
import type { ObservedVariable } from './ports.js';
import { isArray, isClocked, isClose, isContinuous, readValue } from './variables.js';

interface Channel extends ObservedVariable {
  isContinuous: boolean;
  /** Needs the block to be up to date. */
  read(): Value;
  /** The value last emitted; for a continuous variable after the start, its value before the last event. */
  last?: Value;
  isDue: boolean;
}

const fitsBlock = ({ variable }: ObservedVariable): boolean => isNumeric(variable) && !isArray(variable);

const isPlain = (output: ObservedVariable): boolean =>
  fitsBlock(output) && isContinuous(output.variable) && !output.isSignal;

/**
 * Decides what each internal event emits. Continuous variables go out at communication points and when they jump,
 * and discrete ones when they have changed.
 */
export class Outputs {
  /** The plain continuous numbers come first: at a communication point they go out straight from here. */
  readonly block: NumberBlock;
  private readonly plainPorts: Int32Array;
  private readonly channels: Channel[];
  private readonly others: Channel[];
  private isPoint = false;

  private readonly queuedPorts: number[] = [];
  private readonly queuedValues: Value[] = [];
  private queued = 0;

  constructor(
    private readonly part: ContinuousPart,
    observed: readonly ObservedVariable[],
    private readonly samplesDiscrete: boolean,
  ) {
    const unclocked = observed.filter(({ variable }) => !isClocked(variable));
    const plain = unclocked.filter(isPlain);
    const numbers = [...plain, ...unclocked.filter((output) => fitsBlock(output) && !isPlain(output))];
    this.block = part.instance.numbers(numbers.map(({ variable }) => variable));
    this.plainPorts = Int32Array.from(plain, ({ port }) => port);
    this.channels = [...numbers, ...unclocked.filter((output) => !fitsBlock(output))].map((output, index) => ({
      ...output,
      isContinuous: isContinuous(output.variable),
      read: this.readerOf(output, index),
      last: undefined,
      isDue: false,
    }));
    this.others = this.channels.slice(plain.length);
  }

  /** Starts an internal event. */
  clear(): void {
    this.isPoint = false;
    this.queued = 0;
  }

  queue(port: number, value: Value): void {
    this.queuedPorts[this.queued] = port;
    this.queuedValues[this.queued++] = value;
  }

  /** Queues what has changed at the start time. In initialisation mode, only true outputs may be read. */
  publishInitial(isInitializing: boolean): void {
    if (!isInitializing) this.block.read();
    for (const channel of this.channels) {
      if (!isInitializing) this.offer(channel, channel.read(), false);
      else if (channel.variable.causality === 'output')
        this.offer(channel, readValue(this.part.instance, channel.variable), false);
    }
  }

  /** At a communication point, with the block up to date. */
  sample(): void {
    this.isPoint = true;
    const { others } = this;
    for (let i = 0; i < others.length; i++) {
      this.offer(others[i], others[i].read(), others[i].isContinuous || this.samplesDiscrete);
    }
  }

  beforeEvent(): void {
    this.block.read();
    for (const channel of this.channels) if (channel.isContinuous) channel.last = channel.read();
  }

  /** With `showsAll`, a change of one variable sends all continuous ones, so that they give a true picture together. */
  afterEvent(showsAll: boolean): void {
    this.block.read();
    for (const channel of this.channels) channel.isDue = !isClose(channel.last, channel.read());
    if (!showsAll || !this.channels.some(({ isDue }) => isDue)) return;
    for (const channel of this.channels) channel.isDue ||= channel.isContinuous;
  }

  /** Ends an internal event in which the FMU may have changed. */
  publish(isPoint: boolean): void {
    this.block.read();
    if (isPoint) this.sample();
    for (const channel of this.channels) {
      if (!isPoint && (channel.isDue || !channel.isContinuous))
        this.offer(channel, channel.read(), channel.isContinuous);
      channel.isDue = false;
    }
  }

  collect(emit: (output: number, value: Value) => void): void {
    if (this.isPoint) {
      const { plainPorts } = this;
      const { values } = this.block;
      for (let i = 0; i < plainPorts.length; i++) emit(plainPorts[i], values[i]);
    }
    for (let i = 0; i < this.queued; i++) emit(this.queuedPorts[i], this.queuedValues[i]);
  }

  private offer(channel: Channel, value: Value, evenIfSame: boolean): void {
    if (!evenIfSame && isClose(value, channel.last)) return;
    channel.last = value;
    this.queue(channel.port, value);
  }

  private readerOf(output: ObservedVariable, index: number): () => Value {
    const { part, block } = this;
    const { variable } = output;
    if (!fitsBlock(output)) return () => readValue(part.instance, variable);
    if (variable.type === 'Boolean') return () => block.values[index] !== 0;
    if (!output.isSignal) return () => block.values[index];
    return () => {
      const coefficients = [block.values[index]];
      for (let order = 1, factorial = 1; order <= part.outputOrder; factorial *= ++order) {
        coefficients.push(part.outputDerivative(variable, order) / factorial);
      }
      return coefficients;
    };
  }
}

import { isNumeric, type Instance, type NumberBlock } from '../../../src/fmi/index.js';
import type { Value } from '../../../src/protocol/values.js';
import type { Frame, Motion } from './frame.js';
import type { Outbox } from './outbox.js';
import type { ObservedVariable } from './ports.js';
import { isArray, isClocked, isClose, isContinuous, isFloat, readValue } from './variables.js';

interface Channel extends ObservedVariable {
  isContinuous: boolean;
  /** Needs the block to be up to date. */
  read(): Value;
  /** The value last emitted; for a continuous variable after the start, its value before the last event. */
  last?: Value;
  isDue: boolean;
}

/** A change below this share of a variable's size may be no more than what it drifts in a nudge. */
const DOUBTFUL_CHANGE = 1e-6;
/** An event may take several nudges. */
const MOST_NUDGES = 64;

const fitsBlock = ({ variable }: ObservedVariable): boolean => isNumeric(variable) && !isArray(variable);

const isPlain = (output: ObservedVariable): boolean =>
  fitsBlock(output) && isContinuous(output.variable) && !output.isSignal;

/** The plain continuous numbers come first: at a communication point they go out straight from the block. */
function inBlockOrder(observed: readonly ObservedVariable[]): ObservedVariable[] {
  const rank = (output: ObservedVariable): number => (isPlain(output) ? 0 : fitsBlock(output) ? 1 : 2);
  return observed.filter(({ variable }) => !isClocked(variable)).sort((a, b) => rank(a) - rank(b));
}

export function observedBlock(instance: Instance, observed: readonly ObservedVariable[]): NumberBlock {
  const numbers = inBlockOrder(observed).filter(fitsBlock);
  return instance.numbers(numbers.map(({ variable }) => variable));
}

/**
 * Decides what each internal event emits. Continuous variables go out at communication points and when they jump,
 * and discrete ones when they have changed.
 */
export class Outputs {
  private readonly block: NumberBlock;
  private readonly outbox: Outbox;
  private readonly samplesDiscrete: boolean;
  private readonly plainPorts: Int32Array;
  private readonly channels: Channel[];
  private readonly others: Channel[];
  private isPoint = false;

  constructor(
    private readonly frame: Frame,
    private readonly motion: Motion,
  ) {
    this.block = frame.observed;
    this.outbox = frame.outbox;
    this.samplesDiscrete = frame.options.discreteOutputs === 'sampled';
    this.channels = inBlockOrder(frame.ports.observed).map((output, index) => ({
      ...output,
      isContinuous: isContinuous(output.variable),
      read: this.readerOf(output, index),
      last: undefined,
      isDue: false,
    }));
    this.plainPorts = Int32Array.from(this.channels.filter(isPlain), ({ port }) => port);
    this.others = this.channels.slice(this.plainPorts.length);
  }

  /** Starts an internal event. */
  clear(): void {
    this.isPoint = false;
    this.outbox.clear();
  }

  /** Queues what has changed at the start time. In initialisation mode, only true outputs may be read. */
  publishInitial(isInitializing: boolean): void {
    if (this.frame.modes.hasEnded) this.outbox.releaseAll();
    if (!isInitializing) this.block.read();
    for (const channel of this.channels) {
      if (!isInitializing) this.offer(channel, channel.read(), false);
      else if (channel.variable.causality === 'output')
        this.offer(channel, readValue(this.frame.instance, channel.variable), false);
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

  /** After `beforeEvent`. What the action does to continuous variables does not count as a jump. */
  overlook(action: () => void): void {
    this.block.read();
    // A signal's derivatives may not be read in event mode.
    const calm = this.channels.filter(
      ({ isContinuous, isSignal, last, read }) => isContinuous && !isSignal && isClose(last, read()),
    );
    action();
    this.block.read();
    for (const channel of calm) channel.last = channel.read();
  }

  /** With `showsAll`, a change of one variable sends all continuous ones, so that they give a true picture together. */
  afterEvent(showsAll: boolean): void {
    this.block.read();
    for (const channel of this.channels) channel.isDue = !isClose(channel.last, channel.read());
    if (this.motion.nudge) this.discountDrift();
    if (!showsAll || !this.channels.some(({ isDue }) => isDue)) return;
    for (const channel of this.channels) channel.isDue ||= channel.isContinuous;
  }

  /** Ends an internal event in which the FMU may have changed. */
  publish(isPoint: boolean): void {
    if (this.frame.modes.hasEnded) this.outbox.releaseAll();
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
    this.outbox.collect(emit);
  }

  /** A tiny change is no news if one more nudge brings about as much. */
  private discountDrift(): void {
    const numbersOf = (value: Value | undefined): number[] => [value].flat() as number[];
    const changes = ({ last }: Channel, now: number[]): number[] => numbersOf(last).map((x, i) => Math.abs(now[i] - x));
    const doubtful = this.channels.filter((channel) => {
      if (!channel.isDue || !isFloat(channel.variable)) return false;
      const now = numbersOf(channel.read());
      const size = now.reduce((most, x) => Math.max(most, Math.abs(x)), channel.variable.nominal ?? 1);
      return changes(channel, now).every((change) => change <= DOUBTFUL_CHANGE * size);
    });
    if (doubtful.length === 0) return;
    const before = new Map(this.channels.map((channel) => [channel, numbersOf(channel.read())]));
    this.motion.nudge!();
    this.block.read();
    for (const channel of doubtful) {
      const [earlier, later] = [before.get(channel)!, numbersOf(channel.read())];
      const drift = (i: number): number => Math.abs(later[i] - earlier[i]) + Number.EPSILON * Math.abs(later[i]);
      channel.isDue = changes(channel, earlier).some((change, i) => change > MOST_NUDGES * drift(i));
    }
    for (const channel of this.channels) if (!channel.isDue && isFloat(channel.variable)) channel.last = channel.read();
  }

  private offer(channel: Channel, value: Value, evenIfSame: boolean): void {
    if (!evenIfSame && isClose(value, channel.last)) return;
    channel.last = value;
    this.outbox.queue(channel.port, value);
  }

  private readerOf(output: ObservedVariable, index: number): () => Value {
    const { frame, motion, block } = this;
    const { variable } = output;
    if (!fitsBlock(output)) return () => readValue(frame.instance, variable);
    if (variable.type === 'Boolean') return () => block.values[index] !== 0;
    if (!output.isSignal) return () => block.values[index];
    return () => {
      const coefficients = [block.values[index]];
      for (let order = 1, factorial = 1; order <= frame.outputOrder; factorial *= ++order) {
        coefficients.push(motion.outputDerivative(variable, order) / factorial);
      }
      return coefficients;
    };
  }
}

import { InputError, type Description, type InitContext, type Plugin, type Value } from 'simgate';

/** A delay line: each value leaves `delay` after it came in. Make it your own model. */
export default class Delay implements Plugin {
  private delay = 1;
  private readonly waiting: { due: number; value: Value }[] = [];
  private leaving?: Value;

  init({ parameters: { delay = 1 } }: InitContext): Description {
    if (typeof delay !== 'number' || !(delay >= 0)) {
      throw new InputError('the delay must be a number, 0 or more', { key: ['parameters', 'delay'] });
    }
    this.delay = delay;
    // The lookahead promises that no input causes an output sooner. Leave it out if you cannot promise that.
    return { inputs: ['in'], outputs: ['out'], lookahead: delay };
  }

  getNextInternalEventTime(): number {
    return this.waiting[0]?.due ?? Infinity;
  }

  processInternalEvent(_time: number): void {
    this.leaving = this.waiting.shift()?.value;
  }

  getOutputEvent(_port: string): Value | undefined {
    return this.leaving;
  }

  processExternalEvent(value: Value, time: number, _port: string): void {
    this.waiting.push({ due: time + this.delay, value });
  }
}

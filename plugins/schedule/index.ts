import * as z from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';
import type { Description, InitContext, Plugin } from '../../src/protocol/plugin.js';
import { duration, value } from '../../src/protocol/schemas.js';
import { toTick, toTime } from '../../src/protocol/time.js';
import type { Value } from '../../src/protocol/values.js';

const event = z.strictObject({
  // Text with a unit is in seconds, and a bare number in the model's time unit.
  at: z.union([z.number(), duration.transform((seconds) => ({ seconds }))], 'expected a time, such as 0.5 or 10ms'),
  port: z.string().min(1),
  value,
});

/** Emits listed events. Those of one time leave together, in the order of the list. */
class Schedule implements Plugin {
  private ports: string[] = [];
  private queue: { time: number; output: number; value: Value }[] = [];
  /** The events of the last transition are queue[first] to queue[next - 1]. */
  private first = 0;
  private next = 0;

  constructor(private readonly events: z.output<typeof event>[]) {}

  init({ start, ticksPerUnit, timeUnit, warn }: InitContext): Description {
    const outputs = new Map<string, number>();
    for (const { port } of this.events) if (!outputs.has(port)) outputs.set(port, outputs.size);
    this.ports = [...outputs.keys()];
    this.queue = this.events
      .map(({ at, port, value }) => {
        const tick = toTick(typeof at === 'number' ? at : at.seconds / timeUnit, ticksPerUnit);
        return { time: toTime(tick, ticksPerUnit), output: outputs.get(port)!, value };
      })
      .filter(({ time }) => time >= start)
      .sort((a, b) => a.time - b.time);
    const early = this.events.length - this.queue.length;
    if (early > 0) warn(`${early} of its events lie before the start time and are left out`);
    return { inputs: [], outputs: this.ports, lookahead: Infinity };
  }

  getNextInternalEventTime(): number {
    return this.queue[this.next]?.time ?? Infinity;
  }

  processInternalEvent(time: number): void {
    this.first = this.next;
    while (this.queue[this.next]?.time <= time) this.next++;
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    for (let i = this.first; i < this.next; i++) emit(this.queue[i].output, this.queue[i].value);
  }

  getOutputEvent(port: string): Value | undefined {
    return this.queue.slice(this.first, this.next).findLast(({ output }) => this.ports[output] === port)?.value;
  }

  processExternalEvent(): void {}
}

export default definePlugin({
  options: z.strictObject({ events: z.array(event).describe('What to emit, and when.') }),
  create: ({ events }) => new Schedule(events),
});

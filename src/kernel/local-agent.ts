import type { Plugin } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import { Agent, type AgentSettings, type Emit } from './agent.js';

/** The agent of a model in this thread: direct calls, nothing encoded. */
export class LocalAgent extends Agent {
  constructor(
    settings: AgentSettings,
    private readonly plugin: Plugin,
  ) {
    super(settings);
  }

  fire(emit: Emit): boolean {
    const { plugin } = this;
    this.internalEvents++;
    plugin.processInternalEvent(this.time);
    if (!this.isObserved) return true;
    if (plugin.collectOutputs !== undefined) {
      plugin.collectOutputs(emit);
    } else {
      const { observed } = this;
      for (let i = 0; i < observed.length; i++) {
        const value = plugin.getOutputEvent(this.outputNames[observed[i]]);
        if (value !== undefined) emit(observed[i], value);
      }
    }
    return true;
  }

  /** For an agent that nothing listens to: fires and settles while it is due before `limitTick`, at most so often. */
  runUnobserved(limitTick: number, most: number): number {
    const { plugin } = this;
    let events = 0;
    do {
      this.internalEvents++;
      plugin.processInternalEvent(this.time);
      this.schedule(plugin.getNextInternalEventTime());
    } while (++events < most && this.nextTick < limitTick && this.nextMicrostep === 0);
    return events;
  }

  receive(value: Value, input: number): void {
    this.externalEvents++;
    this.plugin.processExternalEvent(value, this.time, this.inputNames[input]);
  }

  settle(): boolean {
    this.schedule(this.plugin.getNextInternalEventTime());
    return true;
  }

  protected tickAfterFiring(): number {
    return this.tickOf(this.plugin.getNextInternalEventTime());
  }
}

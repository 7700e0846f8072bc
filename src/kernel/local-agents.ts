import type { Plugin } from '../protocol/plugin.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { observedOutputs, type Agent, type Emit } from './agent.js';
import type { Clocks } from './clocks.js';

/** How an agent's outputs are read. */
const enum Kind {
  Remote,
  Unobserved,
  Collected,
  Asked,
}

function kindOf({ plugin, outlets }: Agent): Kind {
  if (!plugin) return Kind.Remote;
  if (!outlets.some(Boolean)) return Kind.Unobserved;
  return plugin.collectOutputs ? Kind.Collected : Kind.Asked;
}

/** The agents of the models in this thread, by index: direct calls, nothing encoded. */
export class LocalAgents {
  private readonly plugins: Plugin[];
  private readonly kinds: Uint8Array;
  private readonly askedOutputs: { output: number; name: string }[][];

  constructor(
    private readonly agents: readonly Agent[],
    private readonly clocks: Clocks,
  ) {
    this.plugins = agents.map(({ plugin }) => plugin!);
    this.kinds = Uint8Array.from(agents, kindOf);
    this.askedOutputs = agents.map((agent) =>
      this.kinds[agent.index] === Kind.Asked
        ? observedOutputs(agent).map((output) => ({ output, name: agent.outputs[output].name }))
        : [],
    );
  }

  has(agent: number): boolean {
    return this.kinds[agent] !== Kind.Remote;
  }

  /** Whether it is local, and nothing listens to it. */
  isUnobserved(agent: number): boolean {
    return this.kinds[agent] === Kind.Unobserved;
  }

  /** Takes the internal transition that is due, and emits. */
  fire(agent: number, emit: Emit): void {
    const plugin = this.plugins[agent];
    this.clocks.countInternal(agent, 1);
    plugin.processInternalEvent(this.clocks.time(agent));
    if (this.kinds[agent] === Kind.Collected) plugin.collectOutputs!(emit);
    else this.askForOutputs(agent, emit);
  }

  /** Fires and settles an unobserved agent while it is due before `limitTick`, at most so often. Returns how often. */
  runUnobserved(agent: number, limitTick: number, most: number): number {
    const { clocks } = this;
    const { plugin, ticksPerUnit } = this.agents[agent];
    let tick = clocks.tick(agent);
    let events = 0;
    let time: number;
    try {
      for (;;) {
        events++;
        plugin!.processInternalEvent(toTime(tick, ticksPerUnit));
        time = plugin!.getNextInternalEventTime();
        const next = typeof time === 'number' ? toTick(time, ticksPerUnit) : NaN;
        if (!(next > tick && next < limitTick && events < most)) break;
        tick = next;
      }
    } finally {
      if (events > 1) clocks.set(agent, tick, 0);
      clocks.countInternal(agent, events);
    }
    clocks.schedule(agent, time);
    return events;
  }

  receive(agent: number, value: Value, port: string): void {
    this.clocks.countExternal(agent);
    this.plugins[agent].processExternalEvent(value, this.clocks.time(agent), port);
  }

  nextTime(agent: number): number {
    return this.plugins[agent].getNextInternalEventTime();
  }

  /** Ends the agent's part in a microstep by learning its next event. */
  settle(agent: number): void {
    this.clocks.schedule(agent, this.plugins[agent].getNextInternalEventTime());
  }

  private askForOutputs(agent: number, emit: Emit): void {
    const asked = this.askedOutputs[agent];
    for (let i = 0; i < asked.length; i++) {
      const value = this.plugins[agent].getOutputEvent(asked[i].name);
      if (value !== undefined) emit(asked[i].output, value);
    }
  }
}

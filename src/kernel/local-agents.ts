import type { Plugin } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import { observedOutputs, type Agent, type Emit } from './agent.js';
import type { Clocks } from './clocks.js';

/** How an agent's outputs are read. */
const enum Kind {
  Remote,
  Collected,
  Asked,
}

function kindOf({ plugin, outlets }: Agent): Kind {
  if (!plugin) return Kind.Remote;
  return plugin.collectOutputs && outlets.some(Boolean) ? Kind.Collected : Kind.Asked;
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

  /** Takes the internal transition that is due, and emits. */
  fire(agent: number, emit: Emit): void {
    const plugin = this.plugins[agent];
    this.clocks.countInternal(agent, 1);
    plugin.processInternalEvent(this.clocks.time(agent));
    if (this.kinds[agent] === Kind.Collected) plugin.collectOutputs!(emit);
    else this.askForOutputs(agent, emit);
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

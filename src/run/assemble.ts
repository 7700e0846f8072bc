import type { Agent } from '../kernel/agent.js';
import { Link } from '../kernel/link.js';
import { LocalAgent } from '../kernel/local-agent.js';
import { RemoteAgent } from '../kernel/remote-agent.js';
import type { Port } from '../protocol/plugin.js';
import type { Plan } from '../scenario/plan.js';
import type { Wiring } from '../scenario/wiring.js';
import { ticksPerUnit, type StartedModel } from './models.js';
import type { ModuleLoader } from './modules.js';
import { buildTransform } from './operations.js';

/** One host's share of the simulation, ready for a kernel. */
export interface Assembly {
  /** By index in the plan, in that order. */
  agents: Map<number, Agent>;
  links: Link[];
}

export async function assemble(
  plan: Plan,
  wiring: Wiring,
  started: ReadonlyMap<number, StartedModel>,
  modules: ModuleLoader,
): Promise<Assembly> {
  const agents = new Map<number, Agent>();
  // Models with the same ports share one list of names, which then stays in the cache.
  const lists = new Map<string, string[]>();
  const namesOf = (ports: readonly Port[]): string[] => {
    const names = ports.map(({ name }) => name);
    const key = JSON.stringify(names);
    return lists.get(key) ?? lists.set(key, names).get(key)!;
  };
  plan.models.forEach((model, i) => {
    const { description, plugin, process } = started.get(i) ?? {};
    if (description === undefined) return;
    const settings = {
      index: agents.size,
      name: model.name,
      inputs: namesOf(description.inputs),
      outputs: namesOf(description.outputs),
      lookahead: wiring.lookaheads[i],
      confluent: description.confluent,
      ticksPerUnit: ticksPerUnit(plan, model),
    };
    agents.set(i, plugin ? new LocalAgent(settings, plugin) : new RemoteAgent(settings, process!));
  });

  const links: Link[] = [];
  for (const [index, wired] of wiring.links.entries()) {
    const [source, target] = [agents.get(wired.plan.from.model), agents.get(wired.plan.to.model)];
    if (!source && !target) continue;
    // Operations run where the event is emitted.
    const transform = source && (await buildTransform(wired, plan, modules));
    const link = new Link({ index, source, target, input: wired.input, delay: wired.delayTicks, transform });
    source?.outlet(wired.output).links.push(link);
    links.push(link);
  }
  wiring.channels.forEach(({ model, output }, channel) => {
    const outlet = agents.get(model)?.outlet(output);
    if (outlet === undefined) return;
    outlet.channels.push(channel);
    outlet.isSignal = wiring.descriptions[model].outputs[output].type === 'signal';
  });
  return { agents, links };
}

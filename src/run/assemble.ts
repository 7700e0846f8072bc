import type { Agent, Outlet } from '../kernel/agent.js';
import { Link } from '../kernel/link.js';
import type { Plan } from '../scenario/plan.js';
import type { Wiring } from '../scenario/wiring.js';
import { ticksPerUnit, type Models } from './models.js';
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
  { descriptions, plugins, processes }: Models,
  modules: ModuleLoader,
): Promise<Assembly> {
  const agents = new Map<number, Agent>();
  plan.models.forEach((model, i) => {
    const description = descriptions[i];
    if (description === undefined) return;
    agents.set(i, {
      index: agents.size,
      name: model.name,
      inputs: description.inputs,
      outputs: description.outputs,
      lookahead: wiring.lookaheads[i],
      confluent: description.confluent,
      ticksPerUnit: ticksPerUnit(plan, model),
      outlets: description.outputs.map(() => undefined),
      plugin: plugins[i],
      process: processes.get(i),
    });
  });

  const links: Link[] = [];
  for (const [index, wired] of wiring.links.entries()) {
    const [source, target] = [agents.get(wired.plan.from.model), agents.get(wired.plan.to.model)];
    if (!source && !target) continue;
    // Operations run where the event is emitted.
    const transform = source && (await buildTransform(wired, plan, modules));
    const link = new Link({ index, source, target, input: wired.input, delay: wired.delayTicks, transform });
    if (source) outletOf(source, wired.output).links.push(link);
    links.push(link);
  }
  wiring.channels.forEach(({ model, output }, channel) => {
    if (!agents.has(model)) return;
    const outlet = outletOf(agents.get(model)!, output);
    outlet.channels.push(channel);
    outlet.isSignal = wiring.descriptions[model].outputs[output].type === 'signal';
  });
  return { agents, links };
}

function outletOf({ outlets }: Agent, output: number): Outlet {
  return (outlets[output] ??= { links: [], channels: [], isSignal: false });
}

import type { Agent, Outlet } from '../../kernel/agent.js';
import { Link } from '../../kernel/link.js';
import { Families } from '../../scenario/families.js';
import type { Plan } from '../../scenario/plan.js';
import { assignStages, type Graph } from '../../scenario/stages.js';
import { titleOf, type Wiring } from '../../scenario/wiring.js';
import { callerOf } from '../caller.js';
import { LinkCombiner } from '../links/combiner.js';
import type { HeldLinks } from '../links/held-links.js';
import { ticksPerUnit, type Models } from '../models/models.js';
import type { ModuleLoader } from '../models/modules.js';
import { buildTransform } from '../links/operations.js';
import { joinedLinksOf, leadersOf } from '../systems/fold.js';
import type { SystemPlan } from '../systems/form.js';
import { batchModels } from './batching.js';

/** One host's share of the simulation, ready for a kernel. */
export interface Assembly {
  /** By index in the plan, in that order. A system has that of its first member. */
  agents: Map<number, Agent>;
  links: Link[];
  lastStage: number;
}

export async function assemble(
  plan: Plan,
  wiring: Wiring,
  systems: readonly SystemPlan[],
  models: Models,
  modules: ModuleLoader,
  heldLinks: HeldLinks,
  warn: (message: string) => void,
): Promise<Assembly> {
  const leaders = leadersOf(plan, systems);
  const staging = assignStages(graphOf(plan, wiring, systems), plan);
  const idle = plan.links.find(({ weak }, index) => weak && !staging.weak.has(index));
  if (idle)
    warn(`weak has no effect on ${titleOf(idle, plan.models)}, which is on no same-time loop of a model that waits`);
  const families = new Families(plan, wiring, staging);
  batchModels(plan, wiring, families, staging, models);
  const agents = new Map<number, Agent>();
  plan.models.forEach((model, i) => {
    if (leaders[i] !== i || models.descriptions[i] === undefined) return;
    const system = models.systems.get(i);
    const description = system?.description ?? models.descriptions[i];
    const outputs = families.withBundles(i, description.outputs);
    agents.set(i, {
      index: agents.size,
      name: system?.members.map((member) => plan.models[member].name).join(' + ') ?? model.name,
      inputs: description.inputs,
      outputs,
      lookahead: system ? 0 : wiring.lookaheads[i],
      confluent: description.confluent,
      // The caller waits for everything.
      stage: i === callerOf(plan) ? staging.last + 1 : (staging.ofModels.get(i) ?? 0),
      turn: staging.turns.get(i)?.turn ?? 0,
      turns: staging.turns.get(i)?.turns ?? 1,
      ticksPerUnit: ticksPerUnit(plan, model),
      outlets: outputs.map(() => undefined),
      plugin: models.plugins[i],
      process: models.processes.get(i),
      connection: families.connectionOf(i),
    });
  });
  const agentOf = (model: number): Agent | undefined => agents.get(leaders[model]);
  const [inputsBefore, outputsBefore] = (['inputs', 'outputs'] as const).map((side) =>
    portsBefore(wiring, systems, side),
  );

  const joined = joinedLinksOf(systems);
  const combiners = new Map<number, LinkCombiner>();
  for (const indices of wiring.combined) {
    if (!agentOf(plan.links[indices[0]].to.model)) continue;
    const combiner = new LinkCombiner(indices, wiring.links, plan);
    for (const index of indices) combiners.set(index, combiner);
  }
  const links: Link[] = [];
  for (const [index, wired] of wiring.links.entries()) {
    const { from, to } = wired.plan;
    const [source, target] = [agentOf(from.model), agentOf(to.model)];
    const bundle = families.bundleOf(index);
    if ((!source && !target) || joined.has(index) || (bundle && bundle.link !== index)) continue;
    // Operations run where the event is emitted.
    const transform =
      source && !bundle ? heldLinks.watch(index, wired, await buildTransform(wired, plan, modules)) : undefined;
    const input = inputsBefore[to.model] + wired.input;
    const link = new Link({
      index,
      source,
      target,
      input,
      delay: wired.delayTicks,
      transform,
      stage: bundle ? 0 : (staging.ofLinks.get(index) ?? 0),
      combiner: combiners.get(index),
      isInCycle: wired.delayTicks === 0 && plan.models[from.model].isInCycle && plan.models[to.model].isInCycle,
    });
    if (source) outletOf(source, bundle?.port ?? outputsBefore[from.model] + wired.output).links.push(link);
    links.push(link);
  }
  wiring.channels.forEach(({ model, output }, channel) => {
    const agent = agentOf(model);
    if (!agent) return;
    const outlet = outletOf(agent, outputsBefore[model] + output);
    outlet.channels.push(channel);
    outlet.isSignal = wiring.descriptions[model].outputs[output].type === 'signal';
  });
  return { agents, links, lastStage: staging.last };
}

/** A system waits for its inputs if any member does. */
function graphOf(plan: Plan, { lookaheads, descriptions, links }: Wiring, systems: readonly SystemPlan[]): Graph {
  const leaders = leadersOf(plan, systems);
  const joined = joinedLinksOf(systems);
  const waits = plan.models.map(() => false);
  const asks = [...waits];
  plan.models.forEach(({ waitForInputs }, model) => {
    const { family, waitForInputs: wouldLike } = descriptions[model];
    // A family's order is part of what its models mean, so its wish does not give way in a cycle.
    waits[leaders[model]] ||= waitForInputs ?? (wouldLike && family !== undefined);
    asks[leaders[model]] ||= waitForInputs === undefined && wouldLike;
  });
  const hasLookahead = lookaheads.map((ticks) => ticks > 0);
  for (const { members } of systems) hasLookahead[members[0]] = false;
  const hops = links
    .map(({ plan, to }, index) => ({
      index,
      from: leaders[plan.from.model],
      to: leaders[plan.to.model],
      plan,
      triggers: to.trigger,
    }))
    .filter(({ index }) => !joined.has(index));
  return { hops, waits, asks, hasLookahead };
}

/** By model: where its ports begin among those of its agent. */
function portsBefore({ descriptions }: Wiring, systems: readonly SystemPlan[], side: 'inputs' | 'outputs'): number[] {
  const counts = descriptions.map(() => 0);
  for (const { members } of systems)
    for (let i = 1; i < members.length; i++)
      counts[members[i]] = counts[members[i - 1]] + descriptions[members[i - 1]][side].length;
  return counts;
}

function outletOf({ outlets }: Agent, output: number): Outlet {
  return (outlets[output] ??= { links: [], channels: [], isSignal: false });
}

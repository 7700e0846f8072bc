import { instantCycles } from '../scenario/cycles.js';
import type { Plan } from '../scenario/plan.js';
import type { Network } from '../transport/network.js';
import type { Cancellation } from '../run/cancellation.js';
import { Models } from '../run/models/models.js';
import { foldPlan } from '../run/systems/fold.js';
import type { Formation, SystemPlan } from '../run/systems/form.js';
import type { Messages } from '../run/log.js';
import { ModelFactory } from '../run/models/factory.js';
import { placeOnThreads } from './placement.js';
import { Federation } from './federation.js';
import { titlesOf, WorkerPool, type WorkerOrder } from './worker-pool.js';

export function threadFederation(
  order: Omit<WorkerOrder, 'memory' | 'folder'>,
  network: Network,
  wantsLead: boolean,
  cancellation: Cancellation,
  messages: Messages,
): Federation {
  const { plan, hostOf, self } = order;
  const titles = titlesOf(order);
  return new Federation({
    plan,
    network,
    titles,
    hostOf,
    self,
    isAcrossMachines: false,
    wantsResults: self === 0,
    wantsLead,
    files: {},
    cancellation,
    messages,
  });
}

/** Starts the worker threads. Undefined if everything falls on one thread. */
export async function startWorkers(
  plan: Plan,
  formation: Formation,
  threads: number,
  wantsLead: boolean,
  factory: ModelFactory,
  cancellation: Cancellation,
): Promise<Federation | undefined> {
  const { systems } = formation;
  warnOfSplitSystems(plan, systems, factory.messages);
  const placement = placeOnThreads(
    plan,
    systems,
    threads,
    await cancellation.unless(knownLookaheads(foldPlan(plan, systems))),
  );
  if (placement.hosts === 1) {
    // A system uses the threads by itself, or says that it cannot.
    if (systems.length === 0)
      factory.messages.log('note: --workers has no effect, as these models must stay on one thread');
    return undefined;
  }
  const order = { ...placement, formation, plan };
  return threadFederation(
    { ...order, self: 0 },
    new WorkerPool(order, factory),
    wantsLead,
    cancellation,
    factory.messages,
  );
}

function warnOfSplitSystems({ models }: Plan, systems: readonly SystemPlan[], messages: Messages): void {
  for (const { members } of systems) {
    const [first, ...others] = members.map((member) => models[member]).filter(({ host }) => host !== undefined);
    const stray = others.find(({ host }) => host !== first.host);
    if (!stray) continue;
    const reason = `it runs on one thread with "${first.name}", in a continuous system`;
    messages.warn(`its \`host\` has no effect under --workers: ${reason}. \`coupling: hold\` parts them`, stray.name);
  }
}

/**
 * Models are placed before they start, yet declare their lookahead when they do. So the TypeScript models of what
 * looks like a cycle with no lookahead are started once on trial. Other kinds cost too much for that.
 */
async function knownLookaheads(plan: Plan): Promise<number[]> {
  const lookaheads = plan.models.map(({ lookahead }) => lookahead ?? 0);
  const doubtful = instantCycles(plan, lookaheads)
    .flat()
    .filter((i) => {
      const { plugin, isolate, host, lookahead } = plan.models[i];
      return plugin === 'ts' && !isolate && host === undefined && lookahead === undefined;
    });
  const factory = new ModelFactory({ warn: () => {}, log: () => {} });
  const trial = new Models(plan, factory);
  try {
    await factory.modules.share(plan.sharedModules);
    await trial.start(doubtful);
    for (const model of doubtful) lookaheads[model] = trial.descriptions[model].lookahead;
  } finally {
    await trial.close();
    await factory.close();
  }
  return lookaheads;
}

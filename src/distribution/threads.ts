import { Worker } from 'node:worker_threads';
import { packagePath } from '../platform/package-path.js';
import { InputError, inContext, RunError, toSimgateError } from '../protocol/errors.js';
import { toClonable } from '../protocol/records.js';
import { instantCycles } from '../scenario/cycles.js';
import type { Plan } from '../scenario/plan.js';
import type { NetworkListener } from '../transport/network.js';
import { SharedMemoryNetwork } from '../transport/shared-memory.js';
import { withinMilliseconds, type Cancellation } from '../run/cancellation.js';
import { canTravel } from '../run/models/isolation.js';
import { Models } from '../run/models/models.js';
import { foldPlan } from '../run/systems/fold.js';
import type { Formation, SystemPlan } from '../run/systems/form.js';
import type { Messages } from '../run/log.js';
import { ModelFactory } from '../run/models/factory.js';
import { placeOnThreads, type Placement } from './placement.js';
import { Federation } from './federation.js';

const MOST_WORKERS = 64;
/** For a worker to close its models. */
const EXIT_MILLISECONDS = 5000;

/** What a worker thread is started with. */
export interface WorkerOrder extends Placement {
  plan: Plan;
  formation: Formation;
  self: number;
  memory: SharedArrayBuffer;
  folder: string;
}

/** The first thread's network, which also owns the other threads. */
class WorkerPool extends SharedMemoryNetwork {
  private readonly workers: Worker[];
  private readonly exits: Promise<unknown>[];

  constructor(
    private readonly order: Omit<WorkerOrder, 'self' | 'folder'>,
    factory: ModelFactory,
  ) {
    super(order.memory, order.hosts, 0);
    this.workers = Array.from({ length: order.hosts - 1 }, (_, i) => {
      const workerData: WorkerOrder = { ...order, self: i + 1, folder: factory.temporaryFolder() };
      return new Worker(packagePath('dist/worker.js'), { workerData: toClonable(workerData), execArgv: [] });
    });
    this.exits = this.workers.map((worker) => new Promise((resolve) => worker.once('exit', resolve)));
  }

  override listen(listener: NetworkListener): void {
    super.listen(listener);
    const titles = titlesOf(this.order);
    this.workers.forEach((worker, i) => {
      const lose = (error: unknown): void => {
        // It may have said a proper goodbye that has not been read yet.
        this.poll(false);
        listener.onLost(inContext(titles[i + 1], toSimgateError(error)), i + 1);
      };
      worker.on('error', lose).on('exit', (status) => lose(new RunError(`it exited with status ${status}`)));
    });
  }

  override async close(): Promise<void> {
    await withinMilliseconds(Promise.all(this.exits), EXIT_MILLISECONDS);
    await withinMilliseconds(Promise.all(this.workers.map((worker) => worker.terminate())), EXIT_MILLISECONDS);
    await super.close();
  }
}

function titlesOf({ plan, hostOf, hosts }: Pick<WorkerOrder, 'plan' | 'hostOf' | 'hosts'>): string[] {
  return Array.from({ length: hosts }, (_, host) => {
    const names = plan.models.filter((_, model) => hostOf[model] === host).map(({ name }) => name);
    return `worker ${host + 1} (${names.slice(0, 4).join(', ')}${names.length > 4 ? ', ...' : ''})`;
  });
}

export function threadFederation(
  order: Omit<WorkerOrder, 'folder'>,
  network: SharedMemoryNetwork,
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
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_WORKERS) {
    throw new InputError(`--workers: expected a whole number from 1 to ${MOST_WORKERS}, found ${threads}`);
  }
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
    if (systems.length === 0) factory.messages.log('note: --workers has no effect, as these models must stay on one thread');
    return undefined;
  }
  const order = {
    ...placement,
    formation,
    plan: withoutCode(plan),
    memory: SharedMemoryNetwork.allocate(placement.hosts),
  };
  return threadFederation(
    { ...order, plan, self: 0 },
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

/** Code stays on the first thread; the others need to know only that it is there. */
function withoutCode(plan: Plan): Plan {
  return {
    ...plan,
    models: plan.models.map((model) => (canTravel(model) ? model : { ...model, plugin: 'ts', options: {} })),
    links: plan.links.map((link) =>
      link.operations.length === 0 || canTravel(link.operations)
        ? link
        : { ...link, operations: [{ module: '', parameters: undefined }] },
    ),
  };
}

import { Worker } from 'node:worker_threads';
import { packagePath } from '../platform/package-path.js';
import { inContext, RunError, toSimgateError } from '../protocol/errors.js';
import { toClonable } from '../protocol/records.js';
import { withinMilliseconds } from '../run/cancellation.js';
import type { ModelFactory } from '../run/models/factory.js';
import { canTravel } from '../run/models/isolation.js';
import type { Formation } from '../run/systems/form.js';
import type { Plan } from '../scenario/plan.js';
import type { StationSettings } from '../transport/nats/options.js';
import type { NetworkListener } from '../transport/network.js';
import { SharedMemoryNetwork } from '../transport/shared-memory.js';
import type { Placement } from './placement.js';

/** For a worker to close its models. */
const EXIT_MILLISECONDS = 5000;

/** A run across machines, in which every thread of every machine is a host. */
export interface Machines {
  station: StationSettings;
  /** By model. */
  hostOf: number[];
  /** The host that is this machine's first thread. */
  first: number;
  files: Record<string, string>;
}

/** What a worker thread is started with. Its placement is that of this machine's threads. */
export interface WorkerOrder extends Placement {
  plan: Plan;
  /** One of these two is given. */
  formation?: Formation;
  machines?: Machines;
  self: number;
  memory: SharedArrayBuffer;
  folder: string;
}

/** The first thread's network, which also owns the other threads. */
export class WorkerPool extends SharedMemoryNetwork {
  private readonly workers: Worker[];
  private readonly exits: Promise<unknown>[];

  constructor(
    private readonly order: Omit<WorkerOrder, 'self' | 'memory' | 'folder'>,
    factory: ModelFactory,
  ) {
    const memory = SharedMemoryNetwork.allocate(order.hosts);
    super(memory, order.hosts, 0);
    const plan = withoutCode(order.plan);
    this.workers = Array.from({ length: order.hosts - 1 }, (_, i) => {
      const workerData: WorkerOrder = { ...order, plan, memory, self: i + 1, folder: factory.temporaryFolder() };
      const worker = new Worker(packagePath('dist/worker.js'), { workerData: toClonable(workerData), execArgv: [] });
      return worker.on('message', ({ line, model }) => factory.messages.log(line, model));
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

export function titlesOf({ plan, hostOf, hosts }: Pick<WorkerOrder, 'plan' | 'hostOf' | 'hosts'>): string[] {
  return Array.from({ length: hosts }, (_, host) => {
    const names = plan.models.filter((_, model) => hostOf[model] === host).map(({ name }) => name);
    return `worker ${host + 1} (${names.slice(0, 4).join(', ')}${names.length > 4 ? ', ...' : ''})`;
  });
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

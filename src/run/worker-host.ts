// A further thread of `--workers`: a session like any other, whose plan is given and whose words go to the first thread.
import { workerData } from 'node:worker_threads';
import { lendScratch } from '../platform/scratch.js';
import { fromClonable } from '../protocol/records.js';
import { SharedMemoryNetwork } from '../transport/shared-memory.js';
import type { Federation } from '../distribution/federation.js';
import { threadFederation, type WorkerOrder } from '../distribution/threads.js';
import { Session } from './simulation.js';

const order = fromClonable<WorkerOrder>(workerData);
lendScratch(order.folder);

let federation: Federation;
const session = new Session(
  async (factory, cancellation) => {
    federation = threadFederation(order, new SharedMemoryNetwork(order.memory, order.hosts, order.self), cancellation, factory.messages);
    await factory.modules.share(order.plan.sharedModules);
    return { plan: order.plan, formation: order.formation, federation };
  },
  // Warnings reach the gatherer as they do from any host.
  { onWarning: () => {}, onLog: (line, model) => federation.notify(line, model, false) },
);
// The first thread has heard of any failure, and reports it.
await session.run().catch(() => {});
process.exit();

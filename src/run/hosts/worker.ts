// A further thread of `--workers`: a session like any other, whose plan is given and whose words go to the first thread.
import { workerData } from 'node:worker_threads';
import { lendScratch } from '../../platform/scratch.js';
import { fromClonable } from '../../protocol/records.js';
import { SharedMemoryNetwork } from '../../transport/shared-memory.js';
import type { Team } from './team.js';
import { threadTeam, type WorkerOrder } from './threads.js';
import { Session } from '../session.js';

const order = fromClonable<WorkerOrder>(workerData);
lendScratch(order.folder);

let team: Team;
const session = new Session(
  async (workshop, halt) => {
    team = threadTeam(order, new SharedMemoryNetwork(order.memory, order.hosts, order.self), halt, workshop.messages);
    await workshop.modules.share(order.plan.sharedModules);
    return { plan: order.plan, formation: order.formation, team };
  },
  // Warnings reach the gatherer as they do from any host.
  { onWarning: () => {}, onLog: (line, model) => team.notify(line, model, false) },
);
// The first thread has heard of any failure, and reports it.
await session.run().catch(() => {});
process.exit();

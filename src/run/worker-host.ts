// A further thread of `--workers`: a host like any other, whose plan is given and whose words go to the first thread.
import { parentPort, workerData } from 'node:worker_threads';
import { machineFederation } from '../distribution/machines.js';
import { threadFederation } from '../distribution/threads.js';
import type { WorkerOrder } from '../distribution/worker-pool.js';
import { lendScratch } from '../platform/scratch.js';
import { fromClonable } from '../protocol/records.js';
import { SharedMemoryNetwork } from '../transport/shared-memory.js';
import { RunContext } from './context.js';
import { runToEnd } from './launch.js';

const order = fromClonable<WorkerOrder>(workerData);
const { plan, formation, machines } = order;
lendScratch(order.folder);

// Warnings reach the gatherer as they do from any host. The log stays on this machine.
const context: RunContext = new RunContext({
  onWarning: () => {},
  onLog: (line, model) => (machines ? parentPort!.postMessage({ line, model }) : federation.notify(line, model, false)),
});
const network = new SharedMemoryNetwork(order.memory, order.hosts, order.self);
const { cancellation, log } = context;
const federation = machines
  ? machineFederation(order, network, { wantsResults: false, wantsLead: false }, cancellation, log)
  : threadFederation(order, network, false, cancellation, log);
const planning = context.factory.modules.share(plan.sharedModules).then(() => ({ plan, formation, federation }));
// The first thread hears of any failure, and reports it.
void runToEnd(context, planning).then(() => process.exit());

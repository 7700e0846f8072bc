// A further thread of `--workers`: a host like any other, whose plan is given and whose words go to the first thread.
import { workerData } from 'node:worker_threads';
import { threadFederation, type WorkerOrder } from '../distribution/threads.js';
import { lendScratch } from '../platform/scratch.js';
import { fromClonable } from '../protocol/records.js';
import { SharedMemoryNetwork } from '../transport/shared-memory.js';
import { RunContext } from './context.js';
import { runToEnd } from './launch.js';

const order = fromClonable<WorkerOrder>(workerData);
const { plan, formation } = order;
lendScratch(order.folder);

// Warnings reach the gatherer as they do from any host.
const context: RunContext = new RunContext({
  onWarning: () => {},
  onLog: (line, model) => federation.notify(line, model, false),
});
const network = new SharedMemoryNetwork(order.memory, order.hosts, order.self);
const federation = threadFederation(order, network, false, context.cancellation, context.log);
const planning = context.factory.modules.share(plan.sharedModules).then(() => ({ plan, formation, federation }));
// The first thread hears of any failure, and reports it.
void runToEnd(context, planning).then(() => process.exit());

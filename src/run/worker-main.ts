// The program of every thread that runs models: a further host of `--workers`, or a system with members elsewhere.
import { workerData } from 'node:worker_threads';

void ('system' in workerData ? import('./systems/worker.js') : import('./worker-host.js'));

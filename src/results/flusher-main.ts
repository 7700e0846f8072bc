// The thread that takes rows to disk while a model keeps the main thread, so that a killed run has them.
import { parentPort } from 'node:worker_threads';
import { SharedRows } from './shared-rows.js';

const FLUSH_MILLISECONDS = 25;

parentPort!.on('message', ({ destination, memory }) =>
  new SharedRows(destination, memory).flushEvery(FLUSH_MILLISECONDS),
);

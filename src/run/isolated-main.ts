// The program of a model with `isolate: true`.
import { lendScratch } from '../platform/scratch.js';
import type { Plugin } from '../protocol/plugin.js';
import { PluginServer, serveOnSocket } from '../transport/plugin-server.js';
import { Isolation } from './isolation.js';
import { isCommand, Workshop } from './workshop.js';

const isolation = new Isolation(process.argv[2]);
const { model, seed } = isolation.readOrder();
lendScratch(isolation.folder);

const server: PluginServer = new PluginServer(() => created as Promise<Plugin>);
const created = new Workshop({ warn: server.warn, log: (line) => console.error(line) }).create(model, seed);
// A failure is the answer to init.
const result = await created.catch(() => undefined);
if (result && isCommand(result)) {
  isolation.handOver(result);
  process.exit(0);
}
serveOnSocket(server);

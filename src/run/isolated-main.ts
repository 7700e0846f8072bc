// The program of a model with `isolate: true`, and of a system's member that runs apart from its system.
import { lendScratch } from '../platform/scratch.js';
import type { Plugin } from '../protocol/plugin.js';
import { PluginServer, serveOnSocket } from '../transport/plugin-server.js';
import { Isolation } from './models/isolation.js';
import { isCommand, ModelFactory } from './models/factory.js';

const isolation = new Isolation(process.argv[2]);
const { model, seed, isMember } = isolation.readOrder();
lendScratch(isolation.folder);

const log = (line: string): void => console.error(line);

async function serveAsMember(): Promise<void> {
  const { serveMember } = await import('../transport/member-server.js');
  serveMember((warn) => new ModelFactory({ warn, log }).serve(model, seed));
}

async function serveAsPlugin(): Promise<void> {
  const server: PluginServer = new PluginServer(() => created as Promise<Plugin>);
  const created = new ModelFactory({ warn: server.warn, log }).create(model, seed);
  // A failure is the answer to init.
  const result = await created.catch(() => undefined);
  if (result && isCommand(result)) {
    isolation.handOver(result);
    process.exit(0);
  }
  serveOnSocket(server);
}

void (isMember ? serveAsMember() : serveAsPlugin());

import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { simgateVersion } from '../platform/package-path.js';
import { InputError, suggest } from '../protocol/errors.js';
import { isWrittenFloat } from '../protocol/values.js';
import { originOfKey } from '../scenario/origin.js';
import type { Endpoint, Plan } from '../scenario/plan.js';
import { NatsNetwork } from '../transport/nats/network.js';
import type { NatsOptions } from '../transport/nats/options.js';
import { NestedNetwork } from '../transport/nested-network.js';
import type { Network } from '../transport/network.js';
import type { Cancellation } from '../run/cancellation.js';
import type { Messages } from '../run/log.js';
import type { ModelFactory } from '../run/models/factory.js';
import { hostNames, placeOnMachines } from './placement.js';
import { Federation, type Role } from './federation.js';
import { WorkerPool, type WorkerOrder } from './worker-pool.js';

/** Joins the other machines of a run. Undefined if the scenario has only this host. */
export async function joinMachines(
  plan: Plan,
  nats: NatsOptions,
  threads: number,
  role: Role,
  factory: ModelFactory,
  cancellation: Cancellation,
): Promise<Federation | undefined> {
  const { messages } = factory;
  const hosts = hostNames(plan);
  if (!hosts.includes(nats.host)) {
    const hint = hosts.length > 0 ? suggest(nats.host, hosts) : 'Give each model a `host:` in the scenario.';
    throw new InputError(`--host: the scenario has no host "${nats.host}"`, { hint });
  }
  if (nats.hostTimeout !== undefined && !(nats.hostTimeout > 0))
    throw new InputError(`hostTimeout: expected seconds above 0, found ${nats.hostTimeout}`);
  if (hosts.length === 1) {
    messages.warn(`--nats has no effect, as "${nats.host}" is the only \`host:\` in the scenario`);
    return undefined;
  }
  const files = await digestFiles(plan);
  // A machine that lacks a dated table may have found another first date. One that has no dates needs none.
  if (plan.calendar.start)
    files['the date of time 0, which is `start` or else that of the earliest table,'] = plan.calendar.start;
  const { hostOf, threadCounts } = placeOnMachines(plan, threads);
  const names = hosts.flatMap((name, machine) =>
    Array.from({ length: threadCounts[machine] }, (_, thread) => (thread > 0 ? `${name}, worker ${thread + 1}` : name)),
  );
  const station = { ...nats, hosts: names, fingerprint: fingerprintOf(plan, hostOf) };
  const machines = { station, hostOf, first: names.indexOf(nats.host), files };
  const count = threadCounts[hosts.indexOf(nats.host)];
  const order = { plan, machines, hosts: count, hostOf: hostOf.map((host) => host - machines.first) };
  const pool = count > 1 ? new WorkerPool(order, factory) : undefined;
  return machineFederation({ ...order, self: 0 }, pool, role, cancellation, messages);
}

/** Each thread has a connection of its own. `siblings` reaches the other threads of its machine. */
export function machineFederation(
  { plan, machines, hosts: count, self: thread }: Omit<WorkerOrder, 'memory' | 'folder'>,
  siblings: Network | undefined,
  role: Role,
  cancellation: Cancellation,
  messages: Messages,
): Federation {
  const { station, hostOf, first, files } = machines!;
  const self = first + thread;
  const far = new NatsNetwork({ ...station, host: station.hosts[self] }, thread === 0 ? messages.log : () => {});
  return new Federation({
    plan,
    network: siblings ? new NestedNetwork(far, siblings, first, count) : far,
    titles: station.hosts.map((name) => `host "${name}"`),
    hostOf,
    self,
    isAcrossMachines: true,
    ...role,
    files,
    cancellation,
    messages,
  });
}

/** Raised whenever hosts of the same simgate version would no longer understand each other. */
const PACKET_FORMAT = 4;

/** Covers all of the plan but where a copy lies, its comments and layout, and how a machine runs its own models. */
function fingerprintOf({ models, links, record, ...settings }: Plan, hostOf: readonly number[]): string {
  const end = ({ model, port }: Endpoint): unknown => [model, port];
  const content = [
    [
      simgateVersion(),
      PACKET_FORMAT,
      hostOf,
      { ...settings, title: undefined, source: undefined, calendar: settings.calendar.timeZone },
    ],
    models.map((model) => ({
      ...model,
      layers: undefined,
      calendar: undefined,
      resultFolder: undefined,
      threads: undefined,
      isolate: undefined,
      timeout: undefined,
    })),
    links.map((link) => ({ ...link, from: end(link.from), to: end(link.to), origin: undefined })),
    record?.map(({ model, port }) => [model, port]),
  ];
  const text = JSON.stringify(content, (_, item) => {
    if (isWrittenFloat(item)) return { float: String(item) };
    return ['bigint', 'function', 'number'].includes(typeof item) ? { [typeof item]: String(item) } : item;
  });
  return createHash('sha256').update(text).digest('hex');
}

/** The files that the scenario names by a relative path. A machine need not have those of other hosts' models. */
async function digestFiles({ models, links }: Plan): Promise<Record<string, string>> {
  const named = new Map<string, string>();
  const consider = (owner: string, directory: string, path: unknown): void => {
    if (typeof path === 'string' && resolve(path) !== path) named.set(`${path} of ${owner}`, resolve(directory, path));
  };
  for (const { name, plugin, options, layers } of models) {
    for (const [key, given] of Object.entries({ ...options, plugin })) {
      for (const path of [given].flat()) consider(`model "${name}"`, originOfKey(layers, [key]).directory, path);
    }
  }
  links.forEach(({ operations, origin }, i) => {
    for (const operation of operations)
      if ('module' in operation) consider(`link ${i + 1}`, origin.directory, operation.module);
  });
  const digests = new Map<string, string | undefined>();
  for (const file of new Set(named.values())) digests.set(file, await digest(file).catch(() => undefined));
  return Object.fromEntries(
    [...named].flatMap(([name, file]) => (digests.get(file) ? [[name, digests.get(file)!]] : [])),
  );
}

const TEXT_FILE = /\.([cm]?[jt]s|py|csv|tsv|txt|cc|cpp|ini|ned|java|nlogox?)$/i;

async function digest(file: string): Promise<string | undefined> {
  if (!statSync(file).isFile()) return undefined;
  const hash = createHash('sha256');
  // A checkout may have changed the line ends of a text file.
  for await (const chunk of createReadStream(file, 'latin1'))
    hash.update(TEXT_FILE.test(file) ? chunk.replaceAll('\r', '') : chunk, 'latin1');
  return hash.digest('hex');
}

import { z } from 'zod';
import { InputError, isInputError, type KeyPath, suggest } from '../../src/protocol/errors.js';
import { expandRanges, pairRanges } from '../../src/protocol/ranges.js';
import { nonNegativeDuration } from '../../src/protocol/schemas.js';
import type { Value } from '../../src/protocol/values.js';

const RATE = /^\s*(\d+\.?\d*)\s*([kKMG]?)(?:bps|b\/s|bit\/s)\s*$/;
const PREFIXES: Record<string, number> = { '': 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 };
const NOT_A_RATE = 'expected a rate: bits a second, or a number with a unit (bps, kbps, Mbps, Gbps) such as 10Mbps';

function parseRate(text: string): number {
  const match = RATE.exec(text);
  return match ? Number(match[1]) * PREFIXES[match[2]] : NaN;
}

const rate = z
  .union([z.number(), z.string()], NOT_A_RATE)
  .transform((given) => Math.round(typeof given === 'number' ? given : parseRate(given)))
  .refine((bits) => bits >= 1 && Number.isSafeInteger(bits), NOT_A_RATE);
const NOT_A_PROBABILITY = 'expected a probability, from 0 to 1';
const probability = z.number(NOT_A_PROBABILITY).min(0, NOT_A_PROBABILITY).max(1, NOT_A_PROBABILITY);
const node = z.union([z.string().min(1), z.number().transform(String)], 'expected the name of a node');

const medium = { rate: rate.optional(), delay: nonNegativeDuration.optional() };
const noise = { lossRate: probability.optional(), bitErrorRate: probability.optional() };
const transport = { protocol: z.enum(['udp', 'tcp']).optional() };

/** What a link, LAN or flow has unless it, or the model's parameters, say otherwise. */
const DEFAULTS = { rate: 100e6, delay: 0.001, lossRate: 0, bitErrorRate: 0, protocol: 'udp' };
const defaultsSchema = z.object({ ...medium, ...noise, ...transport });

export const topologyKeys = {
  links: z.array(z.strictObject({ between: z.tuple([node, node]), ...medium, ...noise })).optional(),
  lans: z.array(z.strictObject({ nodes: z.array(node).min(2), ...medium })).optional(),
  flows: z.record(z.string(), z.strictObject({ from: node, to: node, ...transport })).optional(),
};

/** Each flow has a port number of its own, below those that ns-3 hands to senders. */
const MOST_FLOWS = 48_000;

type TopologyKeys = z.output<z.ZodObject<typeof topologyKeys>>;

/** The parameters of the ready program: every default filled in, and nodes as indices. */
export function describeTopology(keys: TopologyKeys, parameters: Record<string, Value>): Record<string, Value> {
  const defaults = readDefaults(parameters);
  const nodes = new Nodes();
  const links = (keys.links ?? []).flatMap(({ between, ...link }, i) => {
    const key = ['links', i, 'between'];
    return at(key, () => pairRanges(...between)).map((ends) => ({
      ...defaults,
      ...link,
      nodes: nodes.join(ends, key),
    }));
  });
  const lans = (keys.lans ?? []).map((lan, i) => {
    const key = ['lans', i, 'nodes'];
    const names = at(key, () => lan.nodes.flatMap(expandRanges));
    return { ...defaults, ...lan, nodes: nodes.join(names, key) };
  });
  const takenNames = new Set(['corrupt']);
  const flows = Object.entries(keys.flows ?? {}).flatMap(([pattern, { from, to, protocol = defaults.protocol }]) => {
    const key = ['flows', pattern];
    return at(key, () => expandFlow(pattern, from, to)).map(([name, source, target]) => {
      if (takenNames.has(name)) throw new InputError(`there is already a port "${name}"`, { key });
      takenNames.add(name);
      return { name, protocol, ...nodes.route(source, target, key) };
    });
  });
  if (flows.length > MOST_FLOWS) throw new InputError(`there are more than ${MOST_FLOWS} flows`, { key: ['flows'] });
  return { nodeCount: nodes.count, links, lans, flows };
}

function expandFlow(pattern: string, from: string, to: string): [name: string, from: string, to: string][] {
  const [sources, targets] = [pairRanges(pattern, from), pairRanges(pattern, to)];
  if (Math.max(sources.length, targets.length) > expandRanges(pattern).length) {
    throw new InputError('a flow between ranges of nodes needs a range in its name too');
  }
  return sources.map(([name, source], i) => [name, source, targets[i][1]]);
}

/** Points the input errors of `read` at a key. */
function at<T>(key: KeyPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isInputError(error) ? new InputError(error.message, { key, hint: error.hint }) : error;
  }
}

function readDefaults(parameters: Record<string, Value>): typeof DEFAULTS {
  for (const name of Object.keys(parameters)) {
    if (Object.hasOwn(DEFAULTS, name)) continue;
    const hint = suggest(name, Object.keys(DEFAULTS));
    throw new InputError(`there is no parameter "${name}"`, { key: ['parameters', name], hint });
  }
  const { data, error } = defaultsSchema.safeParse(parameters);
  if (data) return { ...DEFAULTS, ...data };
  const [{ message, path }] = error.issues;
  throw new InputError(message, { key: ['parameters', String(path[0])] });
}

/** The nodes that links and LANs name, and which of them can reach one another. */
class Nodes {
  private readonly indices = new Map<string, number>();
  private islands: number[] = [];

  get count(): number {
    return this.indices.size;
  }

  join(names: readonly string[], key: KeyPath): number[] {
    const twice = names.find((name, i) => names.indexOf(name) < i);
    if (twice !== undefined) throw new InputError(`the node "${twice}" is joined to itself`, { key });
    for (const name of names.filter((name) => !this.indices.has(name))) {
      this.islands.push(this.count);
      this.indices.set(name, this.count);
    }
    const members = names.map((name) => this.indexOf(name, key));
    const joined = members.map((member) => this.islands[member]);
    this.islands = this.islands.map((island) => (joined.includes(island) ? joined[0] : island));
    return members;
  }

  route(fromName: string, toName: string, key: KeyPath): { from: number; to: number } {
    const from = this.indexOf(fromName, [...key, 'from']);
    const to = this.indexOf(toName, [...key, 'to']);
    if (from === to) throw new InputError(`the flow begins and ends at "${toName}"`, { key });
    if (this.islands[from] !== this.islands[to]) {
      throw new InputError(`no path leads from "${fromName}" to "${toName}"`, { key, hint: 'Add a link.' });
    }
    return { from, to };
  }

  private indexOf(name: string, key: KeyPath): number {
    const index = this.indices.get(name);
    if (index !== undefined) return index;
    throw new InputError(`no link or LAN has a node "${name}"`, { key, hint: suggest(name, this.indices.keys()) });
  }
}

// Turns the keys of the ready network into what its program reads: every default filled in, and nodes as indices.
import { join } from 'node:path';
import type { Setup } from '../../src/protocol/definition.js';
import { InputError, isInputError, type KeyPath, suggest } from '../../src/protocol/errors.js';
import { expandRanges, pairRanges } from '../../src/protocol/ranges.js';
import type { Value } from '../../src/protocol/values.js';
import { type SharedSettings, sharedSettings, type TopologyKeys } from './topology-keys.js';
import { Nodes } from './topology-nodes.js';
import { modulationOf, SHORTEST_FRAME } from './topology-radios.js';

type Setting = keyof SharedSettings;
export type MediumKind = 'link' | 'lan' | 'wifi' | '802.15.4';

interface Medium extends SharedSettings {
  kind: MediumKind;
  nodes: number[];
  up?: string;
  /** Of its pcap file. */
  title: string;
  /** Of a radio, from 1. */
  number?: number;
}

const DEFAULTS: SharedSettings = {
  rate: 100e6,
  delay: 0.001,
  lossRate: 0,
  bitErrorRate: 0,
  exponent: 3,
  protocol: 'udp',
};
const OF_ANY_MEDIUM: Setting[] = ['lossRate', 'bitErrorRate', 'queue', 'pcap'];
const OF_A_WIRE: Setting[] = ['rate', 'delay', ...OF_ANY_MEDIUM];
const PCAP_LINK_TYPES: Record<MediumKind, number> = { link: 9, lan: 1, wifi: 105, '802.15.4': 195 };

/** Each flow has a port number of its own, below those that ns-3 hands to senders. */
const MOST_FLOWS = 48_000;
/** Under IPv6 a datagram must fit one packet, as ns-3's 6LoWPAN garbles IPv6's fragments. */
const LARGEST_DATAGRAM = { ipv4: 65_507, ipv6: 1232 };

export interface Topology {
  kinds: Set<MediumKind>;
  /** For the ready program. */
  parameters: Record<string, Value>;
}

/** `parameters` are those of the model that are no attribute of ns-3. */
export function describeTopology(keys: TopologyKeys, parameters: Record<string, Value>, setup: Setup): Topology {
  const defaults = new Defaults(parameters);
  const nodes = new Nodes();
  const media = [
    ...linksOf(keys, nodes, defaults),
    ...lansOf(keys, nodes, defaults),
    ...radiosOf(keys, nodes, defaults),
  ];
  const names = new Names(media);
  const flows = flowsOf(keys.flows, 'flows', nodes, names).map((flow) => ({
    ...flow,
    ...defaults.fill(flow, ['protocol']),
  }));
  const traffic = flowsOf(keys.traffic, 'traffic', nodes, names);
  const kinds = new Set(media.map(({ kind }) => kind));
  const usesIpv6 = kinds.has('802.15.4');
  const largestDatagram = LARGEST_DATAGRAM[usesIpv6 ? 'ipv6' : 'ipv4'];
  for (const flow of [...flows, ...traffic]) checkFlow(flow, largestDatagram);
  if (flows.length + traffic.length > MOST_FLOWS) {
    throw new InputError(`there are more than ${MOST_FLOWS} flows`, { key: ['flows'] });
  }
  for (const name of defaults.unused)
    setup.warn(`the parameter "${name}" has no effect, as no entry takes it from there`);

  const description = {
    nodes: nodes.names,
    media: withCaptures(media, setup),
    positions: positionsOf(keys, nodes, media),
    flows: flows.map((flow) => ({ ...flow, key: undefined })),
    traffic: traffic.map((flow) => ({ ...flow, key: undefined })),
    usesIpv6,
    largestDatagram,
    lookahead: media.reduce((least, medium) => Math.min(least, leastDelayOf(medium)), media.length ? Infinity : 0),
  };
  // Leaves out what is undefined.
  return { kinds, parameters: JSON.parse(JSON.stringify(description)) as Record<string, Value> };
}

const isRadio = (kind: MediumKind) => kind === 'wifi' || kind === '802.15.4';

function leastDelayOf({ kind, delay = 0 }: Medium): number {
  return isRadio(kind) ? SHORTEST_FRAME[kind] : Math.round(delay * 1e9) / 1e9;
}

function linksOf({ links = [] }: TopologyKeys, nodes: Nodes, defaults: Defaults): Medium[] {
  return links.flatMap((link, i) => {
    const key = ['links', i, 'between'];
    const pairs = at(key, () => pairRanges(...link.between));
    const switches = switchesOf(link.up, pairs.length, ['links', i]);
    const settings = defaults.fill(link, OF_A_WIRE);
    return pairs.map((ends, k) => {
      return { ...settings, kind: 'link', nodes: nodes.join(ends, key), up: switches[k], title: ends.join('-') };
    });
  });
}

function lansOf({ lans = [] }: TopologyKeys, nodes: Nodes, defaults: Defaults): Medium[] {
  return lans.map((lan, i) => {
    const key = ['lans', i, 'nodes'];
    const names = at(key, () => lan.nodes.flatMap(expandRanges));
    if (names.length < 2) throw new InputError('a LAN needs two nodes or more', { key });
    const [up] = switchesOf(lan.up, 1, ['lans', i]);
    return { ...defaults.fill(lan, OF_A_WIRE), kind: 'lan', nodes: nodes.join(names, key), up, title: `lan${i + 1}` };
  });
}

function radiosOf({ radios = [] }: TopologyKeys, nodes: Nodes, defaults: Defaults): Medium[] {
  return radios.map((radio, i) => {
    const key = ['radios', i];
    const names = at([...key, 'nodes'], () => radio.nodes.flatMap(expandRanges));
    if (i > 0 && names.length < 2) {
      throw new InputError('this radio needs two nodes or more', {
        key,
        hint: 'Moving nodes join only the first radio.',
      });
    }
    const fading = (['txPower', 'exponent'] as const).find((setting) => setting in radio);
    if (fading && 'range' in radio) {
      throw new InputError(`"${fading}" has no effect with a range`, { key: [...key, fading], hint: 'Leave one out.' });
    }
    const hasRange = 'range' in radio || (!fading && defaults.has('range'));
    return {
      ...defaults.fill(radio, [
        ...OF_ANY_MEDIUM,
        ...(hasRange ? ['range' as const] : (['txPower', 'exponent'] as const)),
      ]),
      ...modulationOf(radio, key),
      kind: radio.kind,
      nodes: nodes.join(names, [...key, 'nodes']),
      up: switchesOf(radio.up, 1, key)[0],
      title: `radio${i + 1}`,
      number: i + 1,
    };
  });
}

/** The input that takes each of an entry's media down and up. */
function switchesOf(up: string | undefined, media: number, entry: KeyPath): string[] {
  if (up === undefined) return [];
  const key = [...entry, 'up'];
  const ports = at(key, () => expandRanges(up));
  if (ports.length === 1) return Array<string>(media).fill(up);
  if (ports.length === media) return ports;
  throw new InputError(`"${up}" stands for ${ports.length} inputs, but its entry for ${media}`, { key });
}

function withCaptures(media: Medium[], { resultFolder, name, warn }: Setup): object[] {
  if (resultFolder === undefined && media.some(({ pcap }) => pcap)) {
    warn('`pcap` has no effect with no result folder. Give one with --out.');
  }
  const safe = (text: string): string => text.replace(/[^\p{L}\p{N}_.-]/gu, '_');
  const taken = new Set<string>();
  return media.map(({ title, pcap, ...medium }) => {
    if (!pcap || resultFolder === undefined) return medium;
    let file = safe(title);
    for (let place = 2; taken.has(file.toLowerCase()); place++) file = `${safe(title)}-${place}`;
    taken.add(file.toLowerCase());
    const path = join(resultFolder, 'pcap', ...name.split('/').map(safe), `${file}.pcap`);
    return { ...medium, capture: { path, linkType: PCAP_LINK_TYPES[medium.kind] } };
  });
}

function positionsOf({ positions = {} }: TopologyKeys, nodes: Nodes, media: Medium[]): object {
  const onAir = new Set(media.flatMap((medium) => (isRadio(medium.kind) ? medium.nodes : [])));
  const places = Object.entries(positions).flatMap(([pattern, { x, y, z, dx, dy }]) => {
    const key = ['positions', pattern];
    const names = at(key, () => expandRanges(pattern));
    if (names.length === 1 && (dx ?? dy) !== undefined) {
      throw new InputError('dx and dy space the nodes of a range, and this is one node', { key });
    }
    return names.map((name, i) => {
      if (onAir.has(nodes.indexOf(name, key)))
        return [name, { x: x + i * (dx ?? 0), y: y + i * (dy ?? 0), z }] as const;
      throw new InputError(`"${name}" has no radio, so its position has no effect`, { key });
    });
  });
  return Object.fromEntries(places);
}

/** One flow for each name that an entry stands for. */
function flowsOf<Entry extends { from: string; to: string }>(
  entries: Record<string, Entry> | undefined,
  section: string,
  nodes: Nodes,
  names: Names,
) {
  return Object.entries(entries ?? {}).flatMap(([pattern, { from, to, ...settings }]) => {
    const key = [section, pattern];
    return at(key, () => expandFlow(pattern, from, to)).map(([name, source, target]) => {
      names.take(name, key);
      return { ...settings, name, key, ...nodes.route(source, target, key) };
    });
  });
}

function expandFlow(pattern: string, from: string, to: string): [name: string, from: string, to: string][] {
  const [sources, targets] = [pairRanges(pattern, from), pairRanges(pattern, to)];
  if (Math.max(sources.length, targets.length) > expandRanges(pattern).length) {
    throw new InputError('a flow between ranges of nodes needs a range in its name too');
  }
  return sources.map(([name, source], i) => [name, source, targets[i][1]]);
}

function checkFlow(
  flow: { key: KeyPath; protocol?: string; size?: number; start?: number; stop?: number },
  largestDatagram: number,
): void {
  const { protocol, size = 1, start = -Infinity, stop = Infinity } = flow;
  const refuse = (key: string, message: string) => new InputError(message, { key: [...flow.key, key] });
  if (protocol === 'tcp' && size === 0) throw refuse('size', 'TCP cannot send 0 bytes');
  if (protocol === 'udp' && size > largestDatagram) {
    throw refuse('size', `a UDP datagram holds at most ${largestDatagram} bytes in this network`);
  }
  if (stop <= start) throw refuse('stop', 'it stops before it starts');
}

/** Points the input errors of `read` at a key. */
function at<T>(key: KeyPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isInputError(error) ? new InputError(error.message, { key, hint: error.hint }) : error;
  }
}

/** The names of ports and of traffic, which are the rows of the statistics. */
class Names {
  private readonly taken = new Set(['corrupt']);

  constructor(media: Medium[]) {
    if (media.some(({ kind }) => isRadio(kind))) this.taken.add('nodes').add('positions');
    for (const up of new Set(media.flatMap((medium) => medium.up ?? []))) this.take(up, []);
  }

  take(name: string, key: KeyPath): void {
    if (this.taken.has(name)) throw new InputError(`there is already a port "${name}"`, { key });
    this.taken.add(name);
  }
}

/** The model's parameters, which stand in for what an entry leaves out. */
class Defaults {
  /** The parameters that no entry has taken so far. */
  readonly unused: Set<string>;
  private readonly values: SharedSettings;

  constructor(parameters: Record<string, Value>) {
    const known = Object.keys(sharedSettings.shape);
    this.unused = new Set(Object.keys(parameters));
    for (const name of this.unused) {
      if (known.includes(name)) continue;
      throw new InputError(`there is no parameter "${name}"`, {
        key: ['parameters', name],
        hint: suggest(name, known),
      });
    }
    const { data, error } = sharedSettings.safeParse(parameters);
    if (error) throw new InputError(error.issues[0].message, { key: ['parameters', String(error.issues[0].path[0])] });
    this.values = { ...DEFAULTS, ...data };
  }

  has(setting: Setting): boolean {
    return setting in this.values;
  }

  /** These settings of an entry. */
  fill(entry: SharedSettings, settings: Setting[]): SharedSettings {
    for (const setting of settings) if (entry[setting] === undefined) this.unused.delete(setting);
    return Object.fromEntries(settings.map((setting) => [setting, entry[setting] ?? this.values[setting]]));
  }
}

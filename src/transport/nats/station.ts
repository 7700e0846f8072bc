import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { NatsConnection } from '@nats-io/transport-node';
import { errorToData, InputError, messageOf, RunError, type SimgateError } from '../../protocol/errors.js';
import { serverNames } from './connect.js';
import type { FromStation, StationSettings } from './options.js';
import { decodePacket, encodePacket, type Packet } from './packet.js';
import { ReliableStream } from './stream.js';

const BEAT_MILLISECONDS = 250;
const DEFAULT_HOST_TIMEOUT_SECONDS = 10;
/** The server may be away this many times as long as a host. */
const SERVER_PATIENCE = 6;
/** How long closing waits for a stream that does not move. */
const DRAIN_MILLISECONDS = 5000;
const BEATS_BEFORE_ASKING = 8;
const BEATS_BETWEEN_CALLS = 4;

interface Peer {
  readonly index: number;
  readonly name: string;
  readonly address: string;
  readonly stream: ReliableStream;
  session?: string;
  /** Our own beats since its last packet, while we ask for one. Counting them, not seconds, leaves out time in which we were deaf. */
  silentBeats: number;
  isGone: boolean;
}

/** Names become subject tokens by way of a digest, so that none can be a wildcard. */
const token = (name: string): string => createHash('sha256').update(name).digest('hex').slice(0, 24);

/**
 * One host's presence on a NATS server: who else is there, who has died, and a reliable stream to each.
 *
 * A host calls to all only until it knows them. From then on it watches the next one in a ring, and any that owes it an
 * acknowledgement: at each beat it asks those for a greeting, and it tells all of one that stays silent. So a host's
 * heartbeats do not grow with the number of hosts.
 */
export class Station {
  private readonly session = randomUUID();
  private readonly peers = new Map<string, Peer>();
  private readonly subject: string;
  private readonly patience: number;
  private readonly timer: NodeJS.Timeout;
  /** The peers, from the one after this host around to the one before it. */
  private readonly ring: Peer[];
  private readonly silent: string[] = [];
  private beats = 0;
  /** Undefined while connected. */
  private beatsWithoutServer: number | undefined;
  private isCutOff = false;

  constructor(
    private readonly connection: NatsConnection,
    private readonly settings: StationSettings,
    private readonly tell: (message: FromStation) => void,
  ) {
    this.subject = `simgate.${token(settings.runId)}`;
    this.patience = ((settings.hostTimeout ?? DEFAULT_HOST_TIMEOUT_SECONDS) * 1000) / BEAT_MILLISECONDS;
    settings.hosts.forEach((name, index) => {
      if (name === settings.host) return;
      const address = token(name);
      const stream = new ReliableStream({
        // Half the server's limit leaves room for the packet's other fields.
        room: () => this.maxPayload / 2,
        transmit: (position, data) => this.publish(address, { data, position }),
        deliver: (data) => tell({ kind: 'data', host: index, bytes: new Uint8Array(data) }),
        now: () => performance.now(),
      });
      this.peers.set(name, { index, name, address, stream, silentBeats: 0, isGone: false });
    });
    const [others, self] = [[...this.peers.values()], settings.hosts.indexOf(settings.host)];
    this.ring = [...others.slice(self), ...others.slice(0, self)];
    for (const receiver of [token(settings.host), 'all']) {
      connection.subscribe(`${this.subject}.${receiver}`, {
        callback: (error, message) => (error ? this.refusedByServer(error) : this.receive(message.data)),
      });
    }
    void this.followConnection();
    this.timer = setInterval(() => this.beat(), BEAT_MILLISECONDS);
    this.callAll({ asks: true });
  }

  write(host: number, bytes: Uint8Array): void {
    this.peers.get(this.settings.hosts[host])!.stream.write(bytes);
  }

  async close(): Promise<void> {
    await Promise.all(this.ring.map((peer) => this.drain(peer)));
    clearInterval(this.timer);
    this.callAll({ leaving: true });
    await Promise.race([this.connection.flush().catch(() => {}), sleep(1000)]);
    await this.connection.close();
  }

  private async drain(peer: Peer): Promise<void> {
    const { stream } = peer;
    if (!stream.isDrained && peer.session) this.greet(peer, true);
    for (let delivered = -1, movedAt = 0; !stream.isDrained && !peer.isGone && !this.isCutOff; await sleep(5)) {
      if (stream.bytesDelivered > delivered) [delivered, movedAt] = [stream.bytesDelivered, performance.now()];
      else if (performance.now() - movedAt > DRAIN_MILLISECONDS) return;
    }
  }

  /** Unknown while the client reconnects. What is published then is lost anyway. */
  private get maxPayload(): number {
    return this.connection.info?.max_payload ?? Infinity;
  }

  private publish(receiver: string, packet: Partial<Packet>): void {
    if (this.connection.info === undefined || this.beatsWithoutServer !== undefined) return;
    const bytes = encodePacket({ ...packet, host: this.settings.host, session: this.session });
    if (bytes.length <= this.maxPayload) return this.connection.publish(`${this.subject}.${receiver}`, bytes);
    const hint = `Raise max_payload in the server's configuration to ${2 * bytes.length} or more.`;
    this.cutOff(new RunError(`the NATS server takes messages of only ${this.maxPayload} bytes`, { hint }));
  }

  private get greeting(): Partial<Packet> {
    return { fingerprint: this.settings.fingerprint, age: this.beats * BEAT_MILLISECONDS, silent: this.silent };
  }

  /** Those that it knows need not answer. */
  private callAll(packet: Partial<Packet>): void {
    const known = packet.asks ? this.ring.filter(({ session }) => session) : [];
    const sessions = Object.fromEntries(known.map(({ name, session }) => [name, session!]));
    this.publish('all', { ...this.greeting, sessions, ...packet });
  }

  private greet({ name, address, session, stream }: Peer, asks: boolean): void {
    this.publish(address, { ...this.greeting, sessions: { [name]: session! }, position: stream.position, asks });
  }

  private beat(): void {
    this.beats++;
    if (this.beatsWithoutServer !== undefined) {
      if (++this.beatsWithoutServer <= SERVER_PATIENCE * this.patience) return;
      return this.cutOff(new RunError(`the NATS server ${serverNames(this.settings.url)} has not come back`));
    }
    const present = this.ring.filter(({ session, isGone }) => session && !isGone);
    for (const peer of present) {
      if (peer === present[0] || !peer.stream.isDrained) this.watch(peer);
      else peer.silentBeats = 0;
    }
    const absent = [...this.peers.values()].filter(({ session }) => !session).map(({ name }) => `"${name}"`);
    if (absent.length > 0 && this.beats % BEATS_BETWEEN_CALLS === 0) this.callAll({ asks: true });
    if (absent.length > 0 && this.beats % 240 === BEATS_BEFORE_ASKING) {
      this.tell({ kind: 'note', text: `waiting for host ${absent.join(', ')} to join run "${this.settings.runId}"` });
    }
  }

  private watch(peer: Peer): void {
    if (++peer.silentBeats <= this.patience) return this.greet(peer, true);
    this.loseSilent(peer);
    this.callAll({});
  }

  private receive(bytes: Uint8Array): void {
    let packet: Packet;
    try {
      packet = decodePacket(bytes);
    } catch {
      // Not from simgate. If it was, the sender repeats it.
      return;
    }
    const { host, session, position, asks, sessions } = packet;
    const isGreeting = packet.fingerprint !== '';
    if (this.isCutOff) return;
    if (isGreeting && !this.admits(packet)) return this.answerStranger(packet);
    const peer = this.peers.get(host);
    if (peer === undefined) return;
    const isNew = peer.session === undefined && isGreeting && !packet.leaving;
    if (isNew) peer.session = session;
    if (session !== peer.session) return this.answerStranger(packet);
    peer.silentBeats = 0;
    if (position) peer.stream.receive(position, packet.data);
    if (asks && (position || !Object.hasOwn(sessions, this.settings.host))) this.greet(peer, false);
    if (isNew) peer.stream.open();
    for (const name of packet.silent) if (this.peers.has(name)) this.loseSilent(this.peers.get(name)!);
    if (packet.leaving) this.lose(peer, 'has left the run');
  }

  /** Lets a newcomer that clashes find that out. */
  private answerStranger({ host, asks }: Packet): void {
    const known = this.peers.get(host)?.session;
    if (asks) this.publish(token(host), { ...this.greeting, sessions: known ? { [host]: known } : {} });
  }

  /** Whether a greeting is from this very run. A newcomer that clashes gives way, and leaves a running run alone. */
  private admits({ host, fingerprint, sessions, age, leaving }: Packet): boolean {
    const { settings } = this;
    const knownAs = Object.hasOwn(sessions, settings.host) ? sessions[settings.host] : this.session;
    const isNamesake = host === settings.host;
    if (fingerprint === settings.fingerprint && !isNamesake && knownAs === this.session) return true;
    if ([...this.peers.values()].every(({ session }) => session)) return false;
    if (fingerprint !== settings.fingerprint) {
      const hint =
        'Give every host the same scenario, the same --set, --start, --stop, --record and --workers, and the same simgate.';
      this.cutOff(new InputError(`the scenario of host "${host}" differs from this copy`, { hint }));
    } else if (!leaving && (!isNamesake || age >= this.beats * BEAT_MILLISECONDS)) {
      const hint = 'Start each host once, and give each run a --run-id of its own.';
      this.cutOff(new InputError(`run "${settings.runId}" already has a host "${settings.host}"`, { hint }));
    }
    return false;
  }

  private async followConnection(): Promise<void> {
    for await (const status of this.connection.status()) {
      if (status.type === 'error' && /permission/i.test(status.error.message)) this.refusedByServer(status.error);
      if (status.type !== 'disconnect' && status.type !== 'reconnect') continue;
      const isBack = status.type === 'reconnect';
      this.beatsWithoutServer = isBack ? undefined : 0;
      for (const peer of this.peers.values()) peer.silentBeats = 0;
      this.tell({ kind: 'note', text: isBack ? 'the NATS server is back' : 'lost the NATS server; reconnecting' });
    }
    const error = await this.connection.closed();
    if (error) this.refusedByServer(error);
  }

  private refusedByServer(error: unknown): void {
    const hint = 'The account must be allowed to publish and subscribe to simgate.>';
    this.cutOff(new RunError(`the NATS server refused: ${messageOf(error)}`, { hint }));
  }

  private loseSilent(peer: Peer): void {
    if (!peer.isGone) this.silent.push(peer.name);
    this.lose(peer, `has been silent for ${(this.patience * BEAT_MILLISECONDS) / 1000} s`);
  }

  private lose(peer: Peer, what: string): void {
    if (peer.isGone) return;
    peer.isGone = true;
    this.tell({ kind: 'lost', host: peer.index, error: errorToData(new RunError(`host "${peer.name}" ${what}`)) });
  }

  private cutOff(error: SimgateError): void {
    if (!this.isCutOff) this.tell({ kind: 'lost', error: errorToData(error) });
    this.isCutOff = true;
  }
}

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

interface Peer {
  readonly index: number;
  readonly name: string;
  readonly stream: ReliableStream;
  session?: string;
  /** Our own beats since its last packet. Counting them, not seconds, leaves out time in which we were deaf. */
  silentBeats: number;
  isGone: boolean;
}

/** Names become subject tokens by way of a digest, so that none can be a wildcard. */
const token = (name: string): string => createHash('sha256').update(name).digest('hex').slice(0, 24);

/** One host's presence on a NATS server: who else is there, who has died, and a reliable stream to each. */
export class Station {
  private readonly session = randomUUID();
  private readonly peers = new Map<string, Peer>();
  private readonly subject: string;
  private readonly patience: number;
  private readonly timer: NodeJS.Timeout;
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
        transmit: (position, data) => this.publish(address, { data, positions: { [name]: position } }),
        deliver: (data) => tell({ kind: 'data', host: index, bytes: new Uint8Array(data) }),
        now: () => performance.now(),
      });
      this.peers.set(name, { index, name, stream, silentBeats: 0, isGone: false });
    });
    for (const receiver of [token(settings.host), 'all']) {
      connection.subscribe(`${this.subject}.${receiver}`, {
        callback: (error, message) => (error ? this.refusedByServer(error) : this.receive(message.data)),
      });
    }
    void this.followConnection();
    this.timer = setInterval(() => this.beat(), BEAT_MILLISECONDS);
    this.announce();
  }

  write(host: number, bytes: Uint8Array): void {
    this.peers.get(this.settings.hosts[host])!.stream.write(bytes);
  }

  async close(): Promise<void> {
    this.announce();
    await Promise.all([...this.peers.values()].map((peer) => this.drain(peer)));
    clearInterval(this.timer);
    this.announce(true);
    await Promise.race([this.connection.flush().catch(() => {}), sleep(1000)]);
    await this.connection.close();
  }

  private async drain(peer: Peer): Promise<void> {
    const { stream } = peer;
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

  private announce(leaving = false): void {
    const known = [...this.peers.values()].filter(({ session }) => session);
    this.publish('all', {
      fingerprint: this.settings.fingerprint,
      positions: Object.fromEntries(known.map(({ name, stream }) => [name, stream.position])),
      sessions: Object.fromEntries(known.map(({ name, session }) => [name, session!])),
      age: this.beats * BEAT_MILLISECONDS,
      leaving,
    });
  }

  private beat(): void {
    this.beats++;
    if (this.beatsWithoutServer !== undefined) {
      if (++this.beatsWithoutServer <= SERVER_PATIENCE * this.patience) return;
      return this.cutOff(new RunError(`the NATS server ${serverNames(this.settings.url)} has not come back`));
    }
    this.announce();
    const absent: string[] = [];
    for (const peer of this.peers.values()) {
      if (peer.session === undefined) absent.push(`"${peer.name}"`);
      else if (++peer.silentBeats > this.patience)
        this.lose(peer, `has been silent for ${(this.patience * BEAT_MILLISECONDS) / 1000} s`);
    }
    if (absent.length > 0 && this.beats % 240 === BEATS_BEFORE_ASKING) {
      this.tell({ kind: 'note', text: `waiting for host ${absent.join(', ')} to join run "${this.settings.runId}"` });
    }
  }

  private receive(bytes: Uint8Array): void {
    let packet: Packet;
    try {
      packet = decodePacket(bytes);
    } catch {
      // Not from simgate. If it was, the sender repeats it.
      return;
    }
    const isBeat = packet.fingerprint !== '';
    if (this.isCutOff || (isBeat && !this.admits(packet))) return;
    const peer = this.peers.get(packet.host);
    if (peer === undefined) return;
    if (peer.session === undefined && isBeat && !packet.leaving) {
      peer.session = packet.session;
      this.announce();
      peer.stream.open();
    }
    if (packet.session !== peer.session) return;
    peer.silentBeats = 0;
    if (Object.hasOwn(packet.positions, this.settings.host))
      peer.stream.receive(packet.positions[this.settings.host], packet.data);
    if (packet.leaving) this.lose(peer, 'has left the run');
  }

  /** Whether a heartbeat is from this very run. A newcomer that clashes gives way, and leaves a running run alone. */
  private admits({ host, fingerprint, sessions, age, leaving }: Packet): boolean {
    const { settings } = this;
    const knownAs = Object.hasOwn(sessions, settings.host) ? sessions[settings.host] : this.session;
    const isNamesake = host === settings.host;
    if (fingerprint === settings.fingerprint && !isNamesake && knownAs === this.session) return true;
    if ([...this.peers.values()].every(({ session }) => session)) return false;
    if (fingerprint !== settings.fingerprint) {
      const hint =
        'Give every host the same scenario, the same --set, --start, --stop and --record, and the same simgate.';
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

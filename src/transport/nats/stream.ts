import type { Position } from './packet.js';
import { LEAST_WINDOW_BYTES, Window } from './window.js';

const PACKETS_A_WINDOW = 4;
const MOST_PACKET_BYTES = 2 ** 18;
/** Less waits for the next packet or greeting to carry its acknowledgement. */
const ACKNOWLEDGE_EVERY_BYTES = LEAST_WINDOW_BYTES / PACKETS_A_WINDOW;

export interface Carrier {
  /** The most data that a packet may hold just now. */
  room(): number;
  transmit(position: Position, data?: Uint8Array): void;
  deliver(data: Uint8Array): void;
  /** In milliseconds. */
  now(): number;
}

/**
 * Both directions of an ordered stream with one peer, over a carrier that keeps order but may lose packets, as NATS
 * does across a reconnection. Every packet and greeting says how much was sent before it. So the receiver knows a
 * loss from a delay, and asks for a new round that starts at the gap. Nothing is sent again because it is slow.
 *
 * JetStream acknowledges and redelivers too. But a server without it must work, so it could only be a second way.
 */
export class ReliableStream {
  private readonly window = new Window();
  private waiting: Uint8Array[] = [];
  private readonly underWay: { data: Uint8Array; sentAt: number }[] = [];
  private acknowledged = 0;
  private sent = 0;
  private round = 0;
  private received = 0;
  private wantedRound = 0;
  private unansweredBytes = 0;
  private isOpen = false;

  constructor(private readonly carrier: Carrier) {}

  get isDrained(): boolean {
    return this.waiting.length === 0 && this.underWay.length === 0;
  }

  /** Grows while the peer takes what is written. */
  get bytesDelivered(): number {
    return this.acknowledged;
  }

  get position(): Position {
    const { sent, round, received, wantedRound } = this;
    return { sent, round, received, wantedRound };
  }

  /** The peer is there to listen. */
  open(): void {
    this.isOpen = true;
    this.fillWindow();
  }

  write(bytes: Uint8Array): void {
    this.waiting.push(bytes);
    this.fillWindow();
  }

  /** Takes a packet or, with no data, a greeting. */
  receive({ sent, round, received, wantedRound }: Position, data: Uint8Array): void {
    const isNewGap = sent > this.received && round >= this.wantedRound;
    if (isNewGap) this.wantedRound = round + 1;
    if (sent <= this.received && this.received < sent + data.length) {
      this.carrier.deliver(data.subarray(this.received - sent));
      this.received = sent + data.length;
    }
    this.unansweredBytes += data.length;
    this.acknowledge(received);
    if (wantedRound > this.round) this.goBack(wantedRound);
    this.fillWindow();
    if (isNewGap || this.unansweredBytes >= ACKNOWLEDGE_EVERY_BYTES) this.transmit();
  }

  private acknowledge(received: number): void {
    const { underWay } = this;
    while (underWay.length > 0 && this.acknowledged + underWay[0].data.length <= received) {
      const { data, sentAt } = underWay.shift()!;
      this.acknowledged += data.length;
      this.window.noteRoundTrip(data.length, this.carrier.now() - sentAt, this.waiting.length > 0);
    }
  }

  private goBack(round: number): void {
    this.round = round;
    this.sent = this.acknowledged;
    this.waiting = [...this.underWay.splice(0).map(({ data }) => data), ...this.waiting];
    this.window.noteLoss();
  }

  private fillWindow(): void {
    while (this.isOpen && this.waiting.length > 0 && this.sent - this.acknowledged < this.window.bytes) {
      const data = this.cutPacket();
      this.underWay.push({ data, sentAt: this.carrier.now() });
      this.transmit(data);
      this.sent += data.length;
    }
  }

  /** Only when it is sent, since the server that a reconnection leads to may take less. */
  private cutPacket(): Uint8Array {
    const { waiting } = this;
    const pieces: Uint8Array[] = [];
    let room = Math.ceil(Math.min(this.window.bytes / PACKETS_A_WINDOW, MOST_PACKET_BYTES, this.carrier.room()));
    while (room > 0 && waiting.length > 0) {
      const [bytes] = waiting;
      pieces.push(bytes.subarray(0, room));
      if (bytes.length > room) waiting[0] = bytes.subarray(room);
      else waiting.shift();
      room -= bytes.length;
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  private transmit(data?: Uint8Array): void {
    this.unansweredBytes = 0;
    this.carrier.transmit(this.position, data);
  }
}

/** Bytes that may be unacknowledged. NATS drops a subscriber that falls far behind. */
const WINDOW_BYTES = 4 * 2 ** 20;

/**
 * Both directions of an ordered stream with one peer, over a carrier that keeps order but may lose packets,
 * as NATS does across a reconnection. Packets are numbered from 1, and all after a loss are sent again.
 */
export class ReliableStream {
  /** The last packet received with none missing. */
  received = 0;
  private acknowledged = 0;
  /** From packet acknowledged + 1 on. */
  private readonly unacknowledged: Uint8Array[] = [];
  private transmitted = 0;
  private bytesUnderWay = 0;
  private acknowledgedAtLastBeat = -1;
  private isOpen = false;

  constructor(private readonly transmit: (sequence: number, data: Uint8Array) => void) {}

  get isDrained(): boolean {
    return this.unacknowledged.length === 0;
  }

  /** The peer is there to listen. */
  open(): void {
    this.isOpen = true;
    this.transmitWindow();
  }

  write(bytes: Uint8Array, packetBytes: number): void {
    for (let start = 0; start < bytes.length; start += packetBytes)
      this.unacknowledged.push(bytes.subarray(start, start + packetBytes));
    this.transmitWindow();
  }

  /** Whether this packet is the next one, rather than a repeat or one after a gap. */
  accept(sequence: number): boolean {
    if (sequence !== this.received + 1) return false;
    this.received++;
    return true;
  }

  acknowledge(sequence: number): void {
    if (sequence <= this.acknowledged) return;
    for (const data of this.unacknowledged.splice(0, sequence - this.acknowledged)) {
      this.acknowledged++;
      if (this.transmitted === 0) continue;
      this.transmitted--;
      this.bytesUnderWay -= data.length;
    }
    this.transmitWindow();
  }

  /** On each heartbeat from the peer: if packets were waiting at the last one and none has arrived since, repeat. */
  onBeat(): void {
    const isStuck = this.acknowledged === this.acknowledgedAtLastBeat;
    this.acknowledgedAtLastBeat = this.isDrained || isStuck ? -1 : this.acknowledged;
    if (!isStuck) return;
    this.transmitted = this.bytesUnderWay = 0;
    this.transmitWindow();
  }

  private transmitWindow(): void {
    while (this.isOpen && this.transmitted < this.unacknowledged.length && this.bytesUnderWay < WINDOW_BYTES) {
      const data = this.unacknowledged[this.transmitted++];
      this.bytesUnderWay += data.length;
      this.transmit(this.acknowledged + this.transmitted, data);
    }
  }
}

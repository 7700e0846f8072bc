import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Network, NetworkListener } from './network.js';

const RING_BYTES = 2 ** 18;
/** Words that different threads write lie on different cache lines. */
const LINE_BYTES = 64;
const [WRITTEN, READ, WRITER_WAITS] = [0, LINE_BYTES / 4, LINE_BYTES / 2];
const HEADER_BYTES = 3 * LINE_BYTES;
/** Sleeping and being woken costs about this much, so an answer is first awaited by spinning. */
const SPIN_MILLISECONDS = 0.2;
/** The word after a thread's doorbell. */
const HAS_CLOSED = 1;

/** A queue of bytes from one thread to another. Its counters wrap around. */
class Ring {
  private readonly state: Int32Array;
  private readonly bytes: Buffer;

  constructor(memory: SharedArrayBuffer, offset: number) {
    this.state = new Int32Array(memory, offset, HEADER_BYTES / 4);
    this.bytes = Buffer.from(memory, offset + HEADER_BYTES, RING_BYTES);
  }

  /** Writes what fits before the ring's end, and returns how much that was. */
  write(bytes: Uint8Array): number {
    const written = this.state[WRITTEN];
    const place = written & (RING_BYTES - 1);
    const free = RING_BYTES - ((written - Atomics.load(this.state, READ)) | 0);
    const count = Math.min(bytes.length, free, RING_BYTES - place);
    this.bytes.set(count === bytes.length ? bytes : bytes.subarray(0, count), place);
    Atomics.store(this.state, WRITTEN, written + count);
    return count;
  }

  /** A copy of what can be read before the ring's end. */
  read(): Buffer | undefined {
    const read = this.state[READ];
    const place = read & (RING_BYTES - 1);
    const count = Math.min((Atomics.load(this.state, WRITTEN) - read) | 0, RING_BYTES - place);
    if (count === 0) return undefined;
    const chunk = Buffer.allocUnsafe(count);
    this.bytes.copy(chunk, 0, place, place + count);
    Atomics.store(this.state, READ, read + count);
    return chunk;
  }

  /** Returns what was set before. */
  setWriterWaits(waits: boolean): boolean {
    return Atomics.exchange(this.state, WRITER_WAITS, +waits) === 1;
  }
}

interface Peer {
  host: number;
  outgoing: Ring;
  incoming: Ring;
  backlog: Uint8Array[];
}

/** The network between the threads of one process: a ring for each ordered pair, and a doorbell for each thread. */
export class SharedMemoryNetwork implements Network {
  readonly batchMilliseconds = 0.25;
  private readonly bells: Int32Array[];
  private readonly peers: Peer[] = [];
  private readonly maySpin: boolean;
  private listener: NetworkListener | undefined;
  private heard = -1;
  /** Waiting on a doorbell does not keep a thread alive. */
  private readonly keepAlive = setInterval(() => {}, 2 ** 30);

  static allocate(threads: number): SharedArrayBuffer {
    return new SharedArrayBuffer(threads * LINE_BYTES + threads * threads * (HEADER_BYTES + RING_BYTES));
  }

  constructor(
    memory: SharedArrayBuffer,
    threads: number,
    private readonly self: number,
  ) {
    const ring = (from: number, to: number): Ring =>
      new Ring(memory, threads * LINE_BYTES + (from * threads + to) * (HEADER_BYTES + RING_BYTES));
    this.bells = Array.from({ length: threads }, (_, host) => new Int32Array(memory, host * LINE_BYTES, 2));
    for (let host = 0; host < threads; host++)
      this.peers.push({ host, outgoing: ring(self, host), incoming: ring(host, self), backlog: [] });
    this.maySpin = threads <= availableParallelism();
  }

  listen(listener: NetworkListener): void {
    this.listener = listener;
    void this.answerBell();
  }

  send(host: number, bytes: Uint8Array): void {
    this.peers[host].backlog.push(bytes);
    this.writeBacklog(host);
  }

  poll(linger: boolean): boolean {
    const bell = this.bells[this.self];
    if (linger && this.maySpin) {
      const until = performance.now() + SPIN_MILLISECONDS;
      while (Atomics.load(bell, 0) === this.heard && performance.now() < until);
    }
    const rung = Atomics.load(bell, 0);
    if (rung === this.heard) return false;
    this.heard = rung;
    for (const { host, incoming, backlog } of this.peers) {
      if (backlog.length > 0) this.writeBacklog(host);
      // Before and after the ring's end. Whatever is written meanwhile rings again, and must not hold us here.
      for (let part = 0; part < 2; part++) {
        const chunk = incoming.read();
        if (chunk === undefined) break;
        if (incoming.setWriterWaits(false)) this.ringBell(host);
        this.listener?.onData(host, chunk);
      }
    }
    return true;
  }

  async close(): Promise<void> {
    // A busy thread may take any time to read. If the run fails, the first thread ends those that still wait.
    const isOwed = ({ host, backlog }: Peer): boolean =>
      backlog.length > 0 && Atomics.load(this.bells[host], HAS_CLOSED) === 0;
    while (this.self > 0 && this.peers.some(isOwed)) await sleep(1);
    Atomics.store(this.bells[this.self], HAS_CLOSED, 1);
    this.listener = undefined;
    this.ringBell(this.self);
    clearInterval(this.keepAlive);
  }

  private async answerBell(): Promise<void> {
    // By way of the event loop, so that a busy neighbour cannot starve timers and signals.
    for (await sleep(0); this.listener; await new Promise(setImmediate)) {
      this.poll(false);
      await Atomics.waitAsync(this.bells[this.self], 0, this.heard).value;
    }
  }

  private writeBacklog(host: number): void {
    const { outgoing, backlog } = this.peers[host];
    let hasWritten = false;
    let isAnnounced = false;
    while (backlog.length > 0) {
      const count = outgoing.write(backlog[0]);
      hasWritten ||= count > 0;
      if (count === backlog[0].length) backlog.shift();
      else backlog[0] = backlog[0].subarray(count);
      if (count === 0 && isAnnounced) break;
      // After asking to be woken, look once more: the reader may have made room just before.
      if (count === 0) outgoing.setWriterWaits(true);
      isAnnounced = count === 0;
    }
    if (hasWritten) this.ringBell(host);
  }

  private ringBell(host: number): void {
    Atomics.add(this.bells[host], 0, 1);
    Atomics.notify(this.bells[host], 0);
  }
}

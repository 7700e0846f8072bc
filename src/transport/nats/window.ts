export const LEAST_WINDOW_BYTES = 2 ** 14;
/** NATS drops a subscriber that falls far behind. */
const MOST_WINDOW_BYTES = 2 ** 22;
/** Heartbeats and the client's pings wait behind our data, and a connection whose pings take 3 s is given up. */
const QUEUE_MILLISECONDS = 400;

/** How many bytes may be under way: enough to fill the link, and too few to build a long queue on it. */
export class Window {
  bytes = LEAST_WINDOW_BYTES;
  private quickest = Infinity;
  /** It doubles with each round trip until it first meets a queue, and then changes by a quarter. */
  private gain = 1;

  /** A packet was acknowledged after this long. `wasFull` says that more was waiting for room. */
  noteRoundTrip(bytes: number, milliseconds: number, wasFull: boolean): void {
    this.quickest = Math.min(this.quickest, milliseconds);
    const isQueued = milliseconds > this.quickest + QUEUE_MILLISECONDS;
    if (isQueued) this.gain = 1 / 4;
    if (isQueued || wasFull) this.resize(this.bytes + this.gain * (isQueued ? -bytes : bytes));
  }

  /** All that was sent behind a loss is wasted. */
  noteLoss(): void {
    this.resize(this.bytes / 2);
  }

  private resize(bytes: number): void {
    this.bytes = Math.max(LEAST_WINDOW_BYTES, Math.min(MOST_WINDOW_BYTES, bytes));
  }
}

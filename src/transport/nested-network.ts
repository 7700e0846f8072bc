import type { Network, NetworkListener } from './network.js';

/** The hosts from `first` on, `count` of them, are threads of this process and reached through `near`. */
export class NestedNetwork implements Network {
  readonly batchMilliseconds: number;

  constructor(
    private readonly far: Network,
    private readonly near: Network,
    private readonly first: number,
    private readonly count: number,
  ) {
    this.batchMilliseconds = far.batchMilliseconds;
  }

  listen({ onData, onLost }: NetworkListener): void {
    const { first, near } = this;
    near.listen({
      onData: (thread, chunk) => onData(first + thread, chunk),
      onLost: (error, thread) => onLost(error, thread === undefined ? undefined : first + thread),
    });
    this.far.listen({
      onData,
      onLost(error, host) {
        // A thread's goodbye may overtake its last words.
        near.poll(false);
        onLost(error, host);
      },
    });
  }

  send(host: number, bytes: Uint8Array): void {
    const thread = host - this.first;
    if (thread >= 0 && thread < this.count) this.near.send(thread, bytes);
    else this.far.send(host, bytes);
  }

  /** It never lingers, since what comes from afar needs the event loop. */
  poll(): boolean {
    return this.near.poll(false);
  }

  async close(): Promise<void> {
    await Promise.all([this.far.close(), this.near.close()]);
  }
}

const enum Field {
  Changes,
  Member,
  DirectCalls,
  Size,
}

/** The system's own work, or what no limit here is for: being idle, or a request that a host relays and limits. */
export const enum Doing {
  OwnWork = -1,
  Waiting = -2,
}

const POLL_MILLISECONDS = 50;

/** What a system's thread is doing, in memory that its host can read. Calls straight to a member pass the host by. */
export class Activity {
  private readonly fields: Int32Array;

  constructor(readonly memory = new SharedArrayBuffer(Field.Size * Int32Array.BYTES_PER_ELEMENT)) {
    this.fields = new Int32Array(memory);
  }

  /** The member that it waits for, or a Doing. */
  get current(): number {
    return Atomics.load(this.fields, Field.Member);
  }

  get directCalls(): number {
    return Atomics.load(this.fields, Field.DirectCalls) >>> 0;
  }

  turnTo(current: number): void {
    Atomics.add(this.fields, Field.Changes, 1);
    Atomics.store(this.fields, Field.Member, current);
    if (current >= 0) Atomics.add(this.fields, Field.DirectCalls, 1);
  }

  /** Tells again and again for how long the present activity has lasted at least, until the result is called. */
  watch(listener: (current: number, seconds: number) => void): () => void {
    let [seen, since] = [NaN, 0];
    const timer = setInterval(() => {
      const { current } = this;
      const changes = Atomics.load(this.fields, Field.Changes);
      if (changes !== seen) [seen, since] = [changes, performance.now()];
      listener(current, (performance.now() - since) / 1000);
    }, POLL_MILLISECONDS);
    return () => clearInterval(timer);
  }
}

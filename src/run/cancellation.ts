/** Stands in for an error when the user stops the run. */
export class Interruption extends Error {
  /** `where` names another host on which it happened. */
  constructor(readonly where?: string) {
    super('interrupted');
  }
}

/** The first reason for which a run cannot go on, wherever it arises. */
export class Cancellation {
  reason: unknown = undefined;
  /** Rejects with the reason. */
  private readonly promise: Promise<never>;
  private reject!: (reason: unknown) => void;

  constructor() {
    this.promise = new Promise((_, reject) => (this.reject = reject));
    this.promise.catch(() => {});
  }

  get isSet(): boolean {
    return this.reason !== undefined;
  }

  readonly set = (reason: unknown): void => {
    this.reason ??= reason;
    this.reject(this.reason);
  };

  /** The work's result, unless the run halts first. */
  unless<T>(work: Promise<T>): Promise<T> {
    return Promise.race([this.promise, work]);
  }
}

/** Waits for the work, but no longer than this. */
export function withinMilliseconds(work: Promise<unknown>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    void work.then(() => resolve(clearTimeout(timer)));
  });
}

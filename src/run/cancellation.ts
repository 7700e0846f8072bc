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
  private notify: () => void = () => {};
  /** Resolves once there is a reason, and thus never in the middle of the call that gave it. */
  readonly happened = new Promise<void>((resolve) => (this.notify = resolve));

  get isCancelled(): boolean {
    return this.reason !== undefined;
  }

  readonly cancel = (reason: unknown): void => {
    this.reason ??= reason;
    this.notify();
  };

  /** Whatever the action throws cancels the run. */
  attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.cancel(error);
    }
  }

  /** The work's result, unless the run is cancelled first. */
  async unless<T>(work: Promise<T>): Promise<T> {
    const result = await Promise.race([this.happened, work]);
    if (this.isCancelled) throw this.reason;
    return result as T;
  }
}

/** Waits for the work, but no longer than this. */
export function withinMilliseconds(work: Promise<unknown>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    void work.then(() => resolve(clearTimeout(timer)));
  });
}

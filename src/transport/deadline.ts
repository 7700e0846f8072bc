const LONGEST_TIMER_SECONDS = 2 ** 31 / 1000 - 1;

/** A wall-clock limit on waiting for input. */
export class Deadline {
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onExpiry: (seconds: number) => void) {}

  set(seconds: number): void {
    this.clear();
    if (seconds > LONGEST_TIMER_SECONDS) return;
    // After a long stretch of computing, timers run before waiting input is read: give the input its turn first.
    const timer = setTimeout(() => setImmediate(() => this.timer === timer && this.onExpiry(seconds)), seconds * 1000);
    this.timer = timer;
  }

  clear(): void {
    if (this.timer === undefined) return;
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

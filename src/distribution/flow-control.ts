import { isBefore, type Instant } from '../kernel/instant.js';

/** Bytes of events and records that one host may have waiting at another. */
const WINDOW_BYTES = 2 ** 19;

/**
 * Flow control between this host and one other. A batch is used up when its receiver has come as far as its sender
 * was. So only a host that is ahead is ever held back, the hindmost one never, and nothing deadlocks.
 */
export class FlowControl {
  private sent = 0;
  private confirmed = 0;
  private readonly waiting: { senderProgress: Instant; bytes: number }[] = [];
  private consumed = 0;
  private reported = 0;

  get isExhausted(): boolean {
    return this.sent - this.confirmed > WINDOW_BYTES;
  }

  spend(bytes: number): void {
    this.sent += bytes;
  }

  confirm(consumed: number): void {
    this.confirmed = consumed;
  }

  noteArrival(bytes: number, senderProgress: Instant): void {
    this.waiting.push({ senderProgress, bytes });
  }

  /** Uses up what this host has caught up with, and says whether the sender should hear of it now. */
  consumeUpTo(progress: Instant): boolean {
    const { waiting } = this;
    while (waiting.length > 0 && !isBefore(progress, waiting[0].senderProgress))
      this.consumed += waiting.shift()!.bytes;
    return this.consumed - this.reported > WINDOW_BYTES / 4;
  }

  report(): number {
    return (this.reported = this.consumed);
  }
}

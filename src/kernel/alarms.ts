import type { Link } from './link.js';

/** What the kernel sees that makes a result doubtful, each told once. The run goes on. */
export interface Alarms {
  /** A settled link carried a second value, because its first one came back to the sender. */
  settledTwice(link: Link, tick: number): void;
  /** Within one tick, the numbers on a link run away, or swing without coming closer. */
  restlessLoop(link: Link, tick: number, how: 'diverges' | 'swings'): void;
  /** The run has ended, and a combined input is still waiting for this link's first value. */
  neverSent(link: Link): void;
}

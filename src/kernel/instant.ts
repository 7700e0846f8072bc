/** A point of superdense time: microsteps order what happens within one tick. */
export interface Instant {
  readonly tick: number;
  readonly microstep: number;
}

export const NEVER: Instant = { tick: Infinity, microstep: 0 };

export function isBefore(a: Instant, b: Instant): boolean {
  return a.tick < b.tick || (a.tick === b.tick && a.microstep < b.microstep);
}

export function earlier(a: Instant, b: Instant): Instant {
  return isBefore(b, a) ? b : a;
}

import type { ContinuousSystem } from './system.js';

/** Fires each guard when its condition turns true. Its lists are replaced, not changed, so a shallow copy saves it. */
export class Guards {
  /** The guards that have fired and whose condition has stayed true since. */
  private spent: readonly number[] = [];

  /** At the start the guards wait for the `awaited` signals, whose stand-in value of 0 could set one off. */
  constructor(
    private readonly system: ContinuousSystem,
    private readonly startTick: number,
    private awaited: readonly string[],
  ) {}

  noteInput(port: string): void {
    if (this.awaited.length > 0) this.awaited = this.awaited.filter((name) => name !== port);
  }

  /** Lets the guards whose condition is now false fire again. */
  rearm(): void {
    if (this.spent.length > 0) this.spent = this.spent.filter((guard) => this.system.holds(guard));
  }

  /** Each is judged on the state that the ones before it have left. */
  fire(tick: number, takeTransition: (name: string) => void): void {
    if (this.areWaiting(tick)) return;
    this.system.indicatorNames.forEach((name, guard) => {
      if (!this.isReady(guard)) return;
      this.spent = [...this.spent, guard];
      takeTransition(name);
    });
  }

  /** When the guards need an event although no condition changes. */
  nextTick(tick: number): number {
    if (this.areWaiting(tick)) return tick + 1;
    this.rearm();
    return this.system.indicatorNames.some((_, guard) => this.isReady(guard)) ? tick : Infinity;
  }

  private areWaiting(tick: number): boolean {
    return tick === this.startTick && this.awaited.length > 0 && this.system.indicatorCount > 0;
  }

  private isReady(guard: number): boolean {
    return !this.spent.includes(guard) && this.system.holds(guard);
  }
}

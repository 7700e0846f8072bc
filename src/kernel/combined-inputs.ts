import type { Alarms } from './alarms.js';
import type { Batch } from './batch.js';
import type { Combiner } from './link.js';
import type { Routes } from './routes.js';

/** The inputs of this host that have a combiner. */
export class CombinedInputs {
  /** For each that has values in this microstep, the place of the last one in the batch. */
  private readonly lastPlaces = new Map<Combiner, number>();

  constructor(
    private readonly routes: Routes,
    private readonly alarms: Alarms,
  ) {}

  /** Of an input's values, the last is replaced by the result and the others go. Returns how many inputs are left. */
  merge({ routes, values }: Batch, count: number, tick: number): number {
    for (let i = 0; i < count; i++) {
      const { combiner, index } = this.routes.linkOf(routes[i]);
      if (combiner === undefined) continue;
      combiner.take(index, values[i], tick);
      this.lastPlaces.set(combiner, i);
    }
    if (this.lastPlaces.size === 0) return count;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const { combiner } = this.routes.linkOf(routes[i]);
      if (combiner !== undefined && this.lastPlaces.get(combiner) !== i) continue;
      const value = combiner === undefined ? values[i] : combiner.result(tick);
      if (value === undefined) continue;
      routes[kept] = routes[i];
      values[kept++] = value;
    }
    this.lastPlaces.clear();
    return kept;
  }

  /** Called when the run has reached its end. */
  finish(): void {
    const { links } = this.routes;
    for (const combiner of new Set(links.map((link) => link.combiner)))
      if (combiner?.awaited !== undefined) this.alarms.neverSent(links[combiner.awaited]);
  }
}

import type { Value } from '../protocol/values.js';
import { Route } from './routes.js';

/** The values of one microstep, each with its route. Its arrays are reused, so adding allocates nothing. */
export class Batch {
  readonly routes: number[] = [0];
  readonly values: Value[] = [false];
  count = 0;
  /** Set by whoever adds a route out of order. */
  needsSorting = false;

  constructor(private readonly table: Int32Array) {}

  add(route: number, value: Value): void {
    this.routes[this.count] = route;
    this.values[this.count++] = value;
  }

  /** Sorts by link or channel, and then in order of arrival, and starts a new batch. Returns the old count. */
  take(): number {
    const { count } = this;
    if (this.needsSorting) this.sort();
    this.count = 0;
    return count;
  }

  private sort(): void {
    const { routes, values, table } = this;
    const order = Array.from({ length: this.count }, (_, i) => i);
    order.sort((a, b) => table[routes[a] + Route.Key] - table[routes[b] + Route.Key]);
    const [oldRoutes, oldValues] = [routes.slice(0, this.count), values.slice(0, this.count)];
    order.forEach((from, to) => {
      routes[to] = oldRoutes[from];
      values[to] = oldValues[from];
    });
    this.needsSorting = false;
  }
}

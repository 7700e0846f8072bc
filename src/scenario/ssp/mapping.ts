import type { Value } from '../../protocol/values.js';

/** A link operation for SSP's mapping transformations. A value with no entry passes unchanged. */
export default class Mapping {
  /** Keyed by text, so that 1 and 1n share an entry. */
  private readonly table: ReadonlyMap<string, Value>;

  constructor({ pairs }: { pairs: readonly [Value, Value][] }) {
    this.table = new Map(pairs.map(([source, target]) => [String(source), target]));
  }

  apply(value: Value): Value {
    return Array.isArray(value) ? value.map((item) => this.apply(item)) : (this.table.get(String(value)) ?? value);
  }
}

import { InputError, suggest } from '../../protocol/errors.js';
import { copyValue, type Value } from '../../protocol/values.js';
import type { RecordedPort } from '../../results/summary.js';
import type { Observer } from './observer.js';

/** The last value of each recorded name. */
export class LatestValues implements Observer {
  private readonly columns: Map<string, number>;
  private readonly values: (Value | undefined)[];

  constructor(recorded: readonly RecordedPort[]) {
    this.columns = new Map(recorded.map(({ column }, i) => [column, i]));
    this.values = recorded.map(() => undefined);
  }

  record(_tick: number, column: number, value: Value): void {
    // `onEvent` gets the same object, and may change it.
    this.values[column] = copyValue(value);
  }

  get(name: string): Value | undefined {
    const column = this.columns.get(name);
    if (column === undefined) {
      throw new InputError(`"${name}" is not recorded`, {
        hint: `${suggest(String(name), this.columns.keys())} To read another output, list it under \`record\`.`,
      });
    }
    const value = this.values[column];
    return value === undefined ? undefined : copyValue(value);
  }
}

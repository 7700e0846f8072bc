import { basename } from 'node:path';
import { InputError, suggest } from '../../src/protocol/errors.js';
import type { InitContext, Port } from '../../src/protocol/plugin.js';
import type { Column, Table, Track } from '../../src/tables/index.js';
import { unitConversion } from '../../src/units/index.js';
import type { CsvOptions } from './options.js';

export interface Output extends Track {
  port: Port;
}

/** Only the columns that the scenario uses become ports, so a fault in any other column does no harm. */
export function chooseOutputs(table: Table, options: CsvOptions, context: InitContext): Output[] {
  const settings = new Map(Object.entries(options.columns ?? {}));
  const chosen = new Map<string, Column>();
  for (const [name, setting] of settings) {
    const wanted = setting?.column ?? name;
    const column = table.find(wanted);
    if (!column) {
      const names = table.columns.map((other) => other.name);
      const details = { key: ['columns', name], hint: suggest(wanted, names) };
      throw new InputError(`${basename(options.file)} has no column "${wanted}"`, details);
    }
    chosen.set(name, column);
  }
  for (const name of context.observedOutputs) {
    const column = chosen.get(name) ?? table.find(name);
    if (column) chosen.set(name, column);
  }
  if (context.observesAll) {
    const taken = new Set(chosen.values());
    for (const column of table.columns) {
      if (!taken.has(column) && !chosen.has(column.name) && !table.lacks(column)) chosen.set(column.name, column);
    }
  }

  const outputs = [...chosen].map(([name, column]): Output => {
    const setting = settings.get(name);
    const type = setting?.type ?? table.typeOf(column);
    if (setting?.interpolate && type !== 'number') {
      throw new InputError(`the column "${column.name}" has the type ${type}, and only numbers can be interpolated`, {
        key: ['columns', name, 'interpolate'],
      });
    }
    const interpolate = type === 'number' && (setting?.interpolate ?? options.interpolate ?? false);
    if (table.lacks(column)) context.warn(`${basename(options.file)} has no values of "${column.name}"`);
    if (setting?.unit && column.unit && differ(setting.unit, column.unit)) {
      const mend = 'links convert units, so remove the key unit, or else correct the heading';
      context.warn(
        `the column "${column.name}" is in ${column.unit}, but its numbers leave as ${setting.unit}; ${mend}`,
      );
    }
    const unit = setting?.unit ?? column.unit;
    const port: Port = { name, type: interpolate ? 'signal' : type, unit, continuous: interpolate };
    const isOnlyRecorded = !interpolate && !context.observedOutputs.includes(name);
    return { column, type, interpolate, isOnlyRecorded, port };
  });
  if (options.step && outputs.length > 0 && !outputs.some(({ interpolate }) => interpolate)) {
    context.warn('step has no effect, as no column of numbers has interpolate: true');
  }
  return outputs.sort((a, b) => a.column.index - b.column.index);
}

/** Only where the numbers would differ. The key unit is also there to replace a text that is not understood. */
function differ(stated: string, written: string): boolean {
  try {
    return unitConversion({ name: '', unit: written }, { name: '', unit: stated }) !== undefined;
  } catch {
    return false;
  }
}

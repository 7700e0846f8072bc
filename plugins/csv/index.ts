import { definePlugin, type Setup } from '../../src/protocol/definition.js';
import { firstDateOf, readTableFile } from '../../src/tables/index.js';
import { csvOptions, type CsvOptions } from './options.js';
import { TablePlayer } from './player.js';

/** The model's timeUnit is also that of a time column that states none. */
function entryOf(options: CsvOptions, { timeUnit }: Setup): CsvOptions & { timeUnit?: number } {
  return timeUnit === 1 ? options : { ...options, timeUnit };
}

export default definePlugin({
  options: csvOptions,
  async create(options, setup) {
    return new TablePlayer(await readTableFile(entryOf(options, setup), setup, 'file'), options);
  },
  firstDate: (options, setup) => firstDateOf(entryOf(options, setup), setup, 'file'),
});

import { definePlugin } from '../../src/protocol/definition.js';
import { firstDateOf, readTableFile } from '../../src/tables/index.js';
import { csvOptions } from './options.js';
import { TablePlayer } from './player.js';

export default definePlugin({
  options: csvOptions,
  create: async (options, setup) => new TablePlayer(await readTableFile(options, setup, 'file'), options),
  firstDate: (options, setup) => firstDateOf(options, setup, 'file'),
});

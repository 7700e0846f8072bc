import { definePlugin } from '../../src/protocol/definition.js';
import { csvOptions } from './options.js';
import { TablePlayer } from './player.js';

export default definePlugin({
  options: csvOptions,
  create: (options, setup) => new TablePlayer(setup.resolvePath(options.file, 'file'), options),
});

import * as z from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { isPluginClass } from '../../src/protocol/plugin.js';

export default definePlugin({
  options: z.strictObject({
    module: z.string().describe('A TypeScript or JavaScript file whose default export is the model.'),
  }),
  async create({ module }, setup) {
    const exports = await setup.importModule(module, 'module');
    // A CommonJS file may export the class itself.
    const Model = exports.default ?? exports;
    if (isPluginClass(Model)) return setup.instantiate(Model);
    throw new InputError(`${module} does not export a model by default`, {
      key: ['module'],
      hint: 'Write `export default class` with the five calls, or `export default atomic({ ... })`.',
    });
  },
});

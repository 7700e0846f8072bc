import { existsSync } from 'node:fs';
import * as z from 'zod';
import { packagePath } from '../../src/platform/package-path.js';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { pythonCommand } from '../sdk/python/host/command.js';
import { pythonOption } from '../sdk/python/host/interpreter.js';

export default definePlugin({
  options: z.strictObject({
    config: z
      .union([z.string().min(1), z.record(z.string(), z.unknown())])
      .describe("The federate's configuration in HELICS's own form: a JSON file, or the same keys in place."),
    broker: z.string().min(1).optional().describe("The broker's address, in place of the configuration's."),
    period: z.number().positive().optional().describe("Seconds between steps, in place of the configuration's."),
    initial: z
      .record(z.string(), z.unknown())
      .default({})
      .describe('Values by publication, published while the federation initializes.'),
    outliveOthers: z.boolean().default(false).describe('The other federates may all leave before the stop.'),
    python: pythonOption,
  }),
  create({ python, ...settings }, setup) {
    const { config } = settings;
    const file = typeof config === 'string' ? setup.resolvePath(config, 'config') : undefined;
    if (file !== undefined && !existsSync(file))
      throw new InputError(`there is no file ${config as string}`, { key: ['config'] });
    return pythonCommand(
      {
        folder: packagePath('plugins/helics'),
        model: 'simgate_helics.model:Model',
        needs: { helics: 'helics' },
        python,
        settings: { ...settings, config: file ?? config, scratch: setup.temporaryFolder() },
      },
      setup,
    );
  },
});

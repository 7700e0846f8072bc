import { statSync } from 'node:fs';
import * as z from 'zod';
import { packagePath } from '../../src/platform/package-path.js';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { positiveDuration } from '../../src/protocol/schemas.js';
import { pythonCommand } from '../sdk/python/host/command.js';
import { pythonOption } from '../sdk/python/host/interpreter.js';

const options = z.strictObject({
  file: z.string().describe('A .sumocfg file.'),
  period: positiveDuration.optional().describe("Between outputs: a multiple of SUMO's step, which is the default."),
  seed: z
    .union([z.int32(), z.enum(['scenario', 'file'])], 'expected a whole number of 32 bits, scenario or file')
    .optional(),
  python: pythonOption,
});

export default definePlugin({
  options,
  create({ python, ...settings }, setup) {
    const file = setup.resolvePath(settings.file, 'file');
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
      throw new InputError(`there is no file ${settings.file}`, { key: ['file'] });
    }
    return pythonCommand(
      {
        folder: packagePath('plugins/sumo'),
        model: 'simgate_sumo.traffic:Traffic',
        needs: { libsumo: 'libsumo' },
        python,
        settings: { ...settings, file },
      },
      setup,
    );
  },
});

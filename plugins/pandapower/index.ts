import { statSync } from 'node:fs';
import { extname } from 'node:path';
import * as z from 'zod';
import { packagePath } from '../../src/platform/package-path.js';
import { definePlugin, type Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { pythonCommand } from '../sdk/python/host/command.js';
import { pythonOption } from '../sdk/python/host/interpreter.js';

const FORMATS: Record<string, string | undefined> = {
  '.json': 'json',
  '.xlsx': 'excel',
  '.db': 'sqlite',
  '.sqlite': 'sqlite',
  '.mat': 'matpower',
  '.py': 'script',
  '.p': 'pickle',
  '.pkl': 'pickle',
  '.pickle': 'pickle',
};

const keywords = z.record(z.string(), z.json()).default({});

const options = z
  .strictObject({
    file: z.string().optional().describe('A saved network, or a Python script that leaves one in `net`.'),
    network: z.string().optional().describe('A function of pandapower.networks, such as case14.'),
    arguments: keywords.describe("For the network's function, or for pandapower's reader of the file."),
    trustPickle: z.boolean().default(false).describe('Allows a pickle, which can run any code as it is read.'),
    calculation: z.enum(['ac', 'dc', 'three-phase']).default('ac'),
    solver: keywords.describe('Arguments of runpp, rundcpp or runpp_3ph.'),
    loopTolerance: z.number().min(0).default(1e-9).describe('Within one time, a smaller change causes no new solve.'),
    onDivergence: z.enum(['fail', 'continue']).default('fail'),
    allowUnsupplied: z.boolean().default(false).describe('Buses that are cut off give no warning.'),
    python: pythonOption,
  })
  .refine(({ file, network }) => (file === undefined) !== (network === undefined), 'expected either file or network');

function locate(name: string, trustPickle: boolean, setup: Setup): { file: string; format: string } {
  const key = ['file'];
  const file = setup.resolvePath(name, 'file');
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new InputError(`there is no file ${name}`, { key });
  const format = FORMATS[extname(file).toLowerCase()];
  if (!format) {
    const hint = `The endings are ${Object.keys(FORMATS).join(', ')}. A script can call any of pandapower's converters.`;
    throw new InputError(`${name} is of no known format`, { key, hint });
  }
  if (format === 'pickle' && !trustPickle) {
    const hint = 'If you know where it comes from, set trustPickle: true.';
    throw new InputError(`${name} is a pickle, which can run any code as it is read`, { key, hint });
  }
  return { file, format };
}

export default definePlugin({
  options,
  create({ python, file, trustPickle, ...rest }, setup) {
    const source = file === undefined ? undefined : locate(file, trustPickle, setup);
    return pythonCommand(
      {
        folder: packagePath('plugins/pandapower'),
        model: 'simgate_pandapower.grid:Grid',
        needs: { pandapower: 'pandapower', ...(source?.format === 'excel' && { openpyxl: 'openpyxl' }) },
        python,
        settings: { ...rest, ...source },
      },
      setup,
    );
  },
});

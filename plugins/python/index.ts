import { existsSync } from 'node:fs';
import * as z from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { CLEAN_PATH, findInterpreter, pythonOption } from '../sdk/python/host/interpreter.js';

export default definePlugin({
  options: z.strictObject({
    module: z.string().describe('A Python file with a subclass of simgate.Stepped or simgate.Plugin.'),
    class: z.string().optional().describe('Which class, if the file has several.'),
    python: pythonOption,
    shareProcess: z.boolean().optional().describe('Run in one process with the other such models of this class.'),
  }),
  async create({ module, class: name = '', python, shareProcess = false }, setup) {
    const file = setup.resolvePath(module, 'module');
    if (!existsSync(file)) throw new InputError(`there is no file ${module}`, { key: ['module'] });
    const start = `${CLEAN_PATH}; from simgate._load import main; main(${shareProcess ? 'True' : ''})`;
    return { command: [await findInterpreter(python, setup), '-c', start, file, name], isShared: shareProcess };
  },
});

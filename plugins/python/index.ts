import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { z } from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';

/** `python -m` would put the scenario's folder first on the path, where a file such as random.py hides Python's own. */
const START = 'import sys; sys.path[:] = filter(None, sys.path); from simgate._load import main; main()';

export default definePlugin({
  options: z.strictObject({
    module: z.string().describe('A Python file with a subclass of simgate.Stepped or simgate.Plugin.'),
    class: z.string().optional().describe('Which class, if the file has several.'),
    python: z.string().min(1).optional().describe('The interpreter. By default, the one that simgate is installed in.'),
  }),
  async create({ module, class: name = '', python }, setup) {
    const file = setup.resolvePath(module, 'module');
    if (!existsSync(file)) throw new InputError(`there is no file ${module}`, { key: ['module'] });
    const interpreter = python?.includes('/')
      ? setup.resolvePath(python, 'python')
      : (python ?? process.env.SIMGATE_PYTHON ?? (await setup.shared('python', async () => findPython())));
    if (python?.includes('/') && !existsSync(interpreter))
      throw new InputError(`there is no interpreter ${python}`, { key: ['python'] });
    return { command: [interpreter, '-c', START, file, name] };
  },
});

/** The first Python on the PATH is often not the one that the system's packages are installed for. */
function findPython(): string {
  const hasProtobuf = (python: string) => spawnSync(python, ['-c', 'import google.protobuf']).status === 0;
  return ['python3', 'python', '/usr/bin/python3'].find(hasProtobuf) ?? 'python3';
}

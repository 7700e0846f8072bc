import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { builtFmu } from '../support/fmus.js';
import { scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

// One process for all the cases, as importing pandas takes longer than most of them.
test.skipIf(lacks(hasPythonPackage('pandas, gymnasium'), 'pandas and Gymnasium'))(
  'run, open and Environment in Python',
  { timeout: 600_000 },
  async () => {
    const TANK = builtFmu('examples/barrel-factory/tank.fmu');
    const env = { ...process.env, TANK, PYTHONPATH: `${root}plugins/sdk/python` };
    const { stderr } = await promisify(execFile)(python, [`${root}test/python/package_cases.py`], {
      cwd: scratch(),
      env,
    });
    expect(stderr).toMatch(/Ran [1-9]\d* tests[^]*OK/);
  },
);

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { check } from 'simgate';
import { beforeAll, describe, expect, test } from 'vitest';
import { nativeProgram } from '../../src/platform/addon.js';
import { scenarioOf, source, worst } from '../coupling/cases.js';
import { processesUsing } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, toolsPython } from '../support/tools.js';

const EXPORTERS = {
  pythonfmu: 'from pythonfmu import Fmi2Slave, Real, Fmi2Causality as Causality',
  pythonfmu3: 'from pythonfmu3 import Fmi3Slave, Float64 as Real, Fmi3Causality as Causality',
};

/** The module is always model.py. Each step adds `change`, a Python expression, to x. */
function exported(exporter, change, { prelude = '' } = {}) {
  const folder = scratch();
  const model = `${EXPORTERS[exporter]}
${prelude}
class Model(Fmi${exporter === 'pythonfmu' ? 2 : 3}Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.x = self.u = 0.0
        self.register_variable(Real("x", causality=Causality.output))
        self.register_variable(Real("u", causality=Causality.input))
    def do_step(self, time, size):
        self.x += ${change}
        return True
`;
  const script = join(scratch({ 'model.py': model }), 'model.py');
  execFileSync(toolsPython, ['-m', exporter, 'build', '-f', script, '-d', folder]);
  return join(folder, 'Model.fmu');
}

const entry = (file, more) => ({ plugin: 'fmu', file, step: 0.25, python: toolsPython, ...more });
const isAbsent = lacks(hasPythonPackage('pythonfmu, pythonfmu3, numpy', toolsPython), 'PythonFMU and PythonFMU3');

describe.skipIf(isAbsent).each(Object.keys(EXPORTERS))('an FMU from %s', (exporter) => {
  beforeAll(() => nativeProgram('simgate-holder', 'linux'));

  test('runs alone with no option, wherever it is unpacked, and keeps its prints out of the results', async () => {
    const folder = scratch({ 'é 50%/.keep': '' });
    const file = exported(exporter, 'print("hello") or 2 * size');
    const env = { TMPDIR: join(folder, 'é 50%') };
    const { status, stdout, stderr } = await cli(['run', file, '--stop', '1', '--step', '0.5'], { env });
    expect([status, stdout], stderr).toEqual([0, 'time,x\n0,0\n0.5,1\n1,2\n']);
    expect(stderr.match(/hello/g)).toHaveLength(2);
    expect(processesUsing(folder)).toEqual([]);
  });

  test('stays apart from one whose module has the same name', async () => {
    const models = { a: entry(exported(exporter, 'size')), b: entry(exported(exporter, '-3 * size')) };
    const { of, summary } = await simulate({ stop: 1, models, record: ['a.x', 'b.x'] });
    expect([of('a.x').at(-1), of('b.x').at(-1), summary.warnings]).toEqual([[1, 1], [1, -3], []]);
  });

  test('uses NumPy from its interpreter, and takes snapshots with it', async () => {
    const prelude = 'import numpy';
    const file = exported(exporter, 'size * float(numpy.linalg.solve(2 * numpy.eye(300), numpy.ones(300))[0])', {
      prelude,
    });
    const events = [{ when: 'x >= 0.3000000002', emit: { hit: 'x' } }];
    const models = { m: entry(file, { events, rollback: 'snapshot' }) };
    const { of, summary } = await simulate({ stop: 1, models, record: ['m.hit', 'm.x'] });
    expect([of('m.hit')[0][0], of('m.x').at(-1)[1], summary.warnings]).toEqual([
      0.600000001,
      expect.closeTo(0.5, 12),
      [],
    ]);
  });

  test('joins a coupled system', async () => {
    const models = { ramp: source('t'), m: entry(exported(exporter, 'size * self.u')) };
    const { of } = await simulate(scenarioOf(models, ['ramp.y > m.u'], { step: 0.25 }, { stop: 2 }));
    expect(worst(of('m.x'), (x, t) => x - (t * t) / 2)).toBeLessThan(1e-6);
  });

  test('that raises an exception ends the run with it', async () => {
    const models = { m: entry(exported(exporter, '1 / (time - 0.5)')) };
    await expect(simulate({ stop: 1, models })).rejects.toThrow(
      /model "m".*File "model.py", line 10.*division by zero/s,
    );
  });

  test('is refused with the module or the interpreter that is absent', async () => {
    const prelude = 'import sys\nif sys.argv[1:2] != ["build"]: import absent_package';
    const file = exported(exporter, 'size', { prelude });
    await expect(check({ stop: 1, models: { m: entry(file) } })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(`needs the Python module absent_package, which ${toolsPython} lacks`),
    });
    await expect(check({ stop: 1, models: { m: entry(file, { python: 'absent-python' }) } })).rejects.toThrow(
      'absent-python does not run',
    );
  });
});

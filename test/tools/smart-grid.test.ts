import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { scratch } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';
import { hasPythonPackage, lacks, root, toolsPython } from '../support/tools.js';

const isAbsent = lacksNs3() || lacks(hasPythonPackage('pandapower', toolsPython), 'pandapower');

test.skipIf(isAbsent)('the smart grid equals a plain loop, until packets are lost', { timeout: 1_200_000 }, () => {
  const out = join(scratch(), 'study');
  // Without the script that sets up, which would rebuild dist/ under the other tests.
  const words = ['run', '--ignore-scripts', 'smart-grid', '--', '--seeds', '1', '--stop', '90min', '--out', out];
  const env = { ...process.env, SIMGATE_PYTHON: toolsPython };
  const { status, stderr } = spawnSync('npm', words, { cwd: root, env, encoding: 'utf8' });
  expect(status, stderr).toBe(0);

  const read = (file) => parse(readFileSync(join(out, file)), { columns: true });
  const runs = read('runs.csv');
  expect(runs.map((run) => `${run['network.lossRate']}: ${run.warnings}`)).toEqual(['0: 0', '0.3: 0', '0.6: 0']);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('Packet loss and the voltage');

  const script = join(root, 'test/tools/pandapower/street_loop.py');
  const expected = JSON.parse(execFileSync(toolsPython, [script, '31'], { cwd: join(root, 'examples/smart-grid') }));
  const [lossless, , lossy] = runs.map(({ run }) => {
    const voltages = read(`${run}/events.csv`).filter(({ port }) => port === 'highestVoltage');
    expect(voltages).toHaveLength(expected.length);
    return Math.max(...voltages.map(({ value }, i) => Math.abs(value - expected[i])));
  });
  expect(lossless).toBeLessThan(1e-6);
  expect(lossy).toBeGreaterThan(1e-3);
});

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { patiently, processesUsing } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, python } from '../support/tools.js';

const HOUSE = `import os, random, sys
import numpy, simgate
import ledger

steps = []

class House(simgate.Stepped):
    period = 1
    inputs = {"u": 0.0}
    outputs = ["steps", "total", "late", "noise", "pid"]
    gain, fault = 1.0, ""

    def step(self, time, inputs):
        import late
        if time == 0:
            random.seed(self.gain)
            numpy.random.seed(int(self.gain))
            print("gain", self.gain)
        if time == 2:
            exec(self.fault)
        steps.append(time)
        ledger.total += self.gain
        late.count += 1
        noise = random.gauss(0, 1) + numpy.random.normal() + inputs["u"]
        return {"steps": len(steps), "total": ledger.total, "late": late.count, "noise": noise, "pid": os.getpid()}
`;
const FILES = { 'house.py': HOUSE, 'ledger.py': 'total = 0.0', 'late.py': 'count = 0' };

function street(folder, count, shareProcess, fault = '') {
  const house = (i) => ({
    plugin: 'python',
    python,
    module: join(folder, 'house.py'),
    shareProcess,
    parameters: { gain: i + 1, fault: i === 1 ? fault : '' },
  });
  return {
    stop: 3,
    models: Object.fromEntries(Array.from({ length: count }, (_, i) => [`h${i}`, house(i)])),
    links: [{ from: `h{0..${count - 2}}.noise`, to: `h{1..${count - 1}}.u` }],
  };
}

describe.skipIf(lacks(hasPythonPackage('numpy, google.protobuf'), 'NumPy and protobuf'))('shareProcess', () => {
  test('a hundred models have one process, and each its own globals, neighbours and log', async () => {
    const logs = [];
    const onLog = (line, model) => logs.push(`${model}: ${line}`);
    const { of, summary } = await simulate(street(scratch(FILES), 100, true), { onLog });
    const last = (port) => Array.from({ length: 100 }, (_, i) => Number(of(`h${i}.${port}`).at(-1)[1]));
    expect([...new Set([...last('steps'), ...last('late')])]).toEqual([4]);
    expect(last('total')).toEqual(last('total').map((_, i) => 4 * (i + 1)));
    expect(new Set(last('pid')).size).toBe(1);
    expect(logs.sort()).toEqual(Array.from({ length: 100 }, (_, i) => `h${i}: gain ${i + 1}.0`).sort());
    expect(summary.warnings).toEqual([]);
  });

  test.each([1, 2])('seeded random numbers are those of separate processes, on %i threads', async (workers) => {
    const noise = async (shareProcess) =>
      (await simulate(street(scratch(FILES), 3, shareProcess), { workers, onLog() {} })).of('h2.noise');
    expect(await noise(true)).toEqual(await noise(false));
  });

  test.each([
    ['1 / 0', /"h1".*ZeroDivisionError/],
    ['sys.exit(3)', /"h1".*called sys.exit\(3\)/],
    ['os.abort()', /\(shared by 3 models\) was ended by SIGABRT/],
  ])('%s ends the run, and leaves no process', async (fault, message) => {
    const folder = scratch(FILES);
    const cwd = scratch({ 's.json': JSON.stringify(street(folder, 3, true, fault)) });
    expect(await cli(['run', 's.json'], { cwd })).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    await expect.poll(() => processesUsing(folder), patiently).toEqual([]);
  });

  test('a model that hangs does not outlive a host that is killed', async () => {
    const folder = scratch(FILES);
    const hang = 'os.kill(os.getppid(), 9)\nwhile True: pass';
    await cli(['run', 's.json'], { cwd: scratch({ 's.json': JSON.stringify(street(folder, 3, true, hang)) }) });
    await expect.poll(() => processesUsing(folder), patiently).toEqual([]);
  });
});

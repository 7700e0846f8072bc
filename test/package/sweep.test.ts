import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';
import { study } from '../sweep/support.js';

async function inPython(cwd, script) {
  const env = { ...process.env, PYTHONPATH: join(root, 'plugins/sdk/python') };
  const { stdout } = await promisify(execFile)(python, ['-c', script], { cwd, env });
  return stdout.trim().split('\n');
}

describe.skipIf(lacks(hasPythonPackage('distributed'), 'Dask'))('simgate.sweep', () => {
  test('takes a dict, arrays and a DataFrame, keeps text as text, and tells of failures', async () => {
    const { cwd } = study();
    const script = `
import numpy, pandas, simgate, warnings
scenario = {"stop": 9, "models": {"m": {"plugin": "ts", "module": "line.mjs"}}}
cases = pandas.DataFrame({"m.b": [None, 0.125, 1], "m.fault": ["007", "a, 'b'", "throw"]}, index=["x", "y", "z"])
with warnings.catch_warnings(record=True) as told:
    runs = simgate.sweep(scenario, cases=cases, vary={"m.a": numpy.array([1e-05, 2])}, seeds=[5], stop="4s", jobs=1, out="out")
print(runs[["case", "seed", "m.fault", "m.y"]].values.tolist()[1:5])
print(runs["m.a"][0], simgate.read("out/" + runs.run[1]).table["m.y"].tolist())
print(*[warning.message for warning in told])
for wrong in {"vary": {"n.a": [1]}}, {"seeds": 2, "out": "out"}:
    try:
        simgate.sweep("line.yaml", **wrong)
    except simgate.InputError as error:
        print(str(error).splitlines()[0])`;
    expect(await inPython(cwd, script)).toEqual([
      `[['x', 5, '007', 8.0], ['y', 5, "a, 'b'", ${4e-5 + 0.125}], ['y', 5, "a, 'b'", 8.125], ['z', 5, 'throw', nan]]`,
      '1e-05 [0.0, 2.0, 4.0, 6.0, 8.0]',
      expect.stringMatching(/^2 of 6 runs failed.*it broke$/),
      expect.stringMatching(/^every run failed.*there is no model "n"/),
      expect.stringContaining('holds a sweep of another scenario'),
    ]);
  });

  test('runs on a Dask cluster, and through any executor does only what is left', async () => {
    const { cwd, starts } = study();
    const script = `
import concurrent.futures, shutil, distributed, simgate
study = dict(vary={"m.a": [1, 2, 3]}, seeds=2, set={"m.b": 0.5}, jobs=2, out="out")
with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                              scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, local_directory="dask") as cluster:
    with distributed.Client(cluster) as client:
        runs = simgate.sweep("line.yaml", executor=client.get_executor(), **study)
print(runs["m.y"].tolist(), set(runs.status))
shutil.rmtree("out/run-004")
with concurrent.futures.ThreadPoolExecutor() as threads:
    print(simgate.sweep("line.yaml", executor=threads, report=True, **study).equals(runs))`;
    expect(await inPython(cwd, script)).toEqual(["[4.5, 4.5, 8.5, 8.5, 12.5, 12.5] {'done'}", 'True']);
    expect([starts().length, new Set(starts()).size]).toEqual([7, 3]);
    expect(existsSync(join(cwd, 'out/report.html'))).toBe(true);
  });
});

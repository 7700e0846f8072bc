import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { atomic } from 'simgate';
import { describe, expect, test } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const model = (body, top = '') =>
  `import simgate\n${top}\nclass Model(simgate.Stepped):\n${body.replace(/^ */gm, '    ')}\n`;
const file = (source) => ({ plugin: 'python', python, module: join(scratch({ 'm.py': source }), 'm.py') });
const sending = (...events) => ({
  plugin: 'schedule',
  events: events.map(([at, value]) => ({ at, port: 'y', value })),
});
const quiet = { onWarning() {} };

const ECHO = `period = 1
  inputs = {"x": 0.0}
  outputs = ["y"]
  def step(self, time, inputs): return {"y": inputs["x"]}`;

describe.skipIf(lacks(hasPythonPackage('pandas, google.protobuf'), 'pandas and protobuf'))('plugin: python', () => {
  test('an input at the time of a step is seen by the next, or with waitForInputs by that one', async () => {
    const { of, summary } = await simulate({
      stop: 2,
      models: {
        source: sending([1, 5], [2, 7]),
        late: file(model(ECHO)),
        prompt: { ...file(model(ECHO)), waitForInputs: true },
        asking: file(model(`${ECHO}\nwait_for_inputs = True`)),
      },
      links: [
        { from: 'source.y', to: 'late.x' },
        { from: 'source.y', to: 'prompt.x' },
        { from: 'prompt.y', to: 'asking.x' },
      ],
    });
    const values = (name) => of(`${name}.y`).map(([, value]) => value);
    expect(['late', 'prompt', 'asking'].map(values).map(String)).toEqual(['0,0,5', '0,5,7', '0,5,7']);
    expect(summary.warnings).toEqual([]);
  });

  test("units are converted, parameters are set before __init__, and a record has the senders' names", async () => {
    const house = file(
      model(`period = "1min"
        outputs = ["p"]
        units = {"p": "kW"}
        size = 1.0
        def __init__(self, factor=1): self.p = factor * self.size
        def step(self, time, inputs): return {"p": self.p}`),
    );
    const grid = model(`period = 60
      wait_for_inputs = True
      inputs = {"each": {}, "sum": 0.0}
      outputs = ["seen"]
      units = {"each": "W", "sum": "W"}
      def step(self, time, inputs): return {"seen": {**inputs, "is_float": isinstance(inputs["sum"], float)}}`);
    const { of } = await simulate({
      stop: 60,
      models: {
        h1: { ...house, parameters: { size: 2, period: '30s' } },
        h2: { ...house, parameters: { size: 1.5, factor: 2 } },
        grid: file(grid),
      },
      links: [
        { from: 'h{1..2}.p', to: 'grid.each', combine: 'record' },
        { from: 'h{1..2}.p', to: 'grid.sum', combine: 'sum' },
      ],
    });
    expect(of('h1.p').map(([time]) => time)).toEqual([0, 30, 60]);
    expect(of('grid.seen')[1]).toEqual([60, { each: { h1: 2000, h2: 3000 }, sum: 5000, is_float: true }]);
  });

  test('complex numbers and Series arrive as they were sent', async () => {
    const top = `import numpy, pandas
night = pandas.date_range("2025-10-26 01:30", periods=4, freq="30min", tz="Europe/Paris")
VALUES = [
    pandas.Series([1.0, 2.0], index=["a", "b"], name="p"),
    pandas.Series([1, 2]),
    pandas.Series([1 + 2j, float("nan"), 0, 1], index=night),
    pandas.Series([True, False], index=pandas.MultiIndex.from_tuples([("a", 7), ("b", 3)], names=["bus", "n"])),
    pandas.Series(["x"], index=pandas.to_timedelta([1.5], unit="s")),
]`;
    const source = model(
      `period = 1
      wait_for_inputs = True
      inputs = {"x": []}
      outputs = ["y", "z", "count"]
      def step(self, time, inputs): return {"y": VALUES[int(time)], "z": numpy.array([1j, 2])} if self.context.name == "a" else self.check(int(time), *self.received["x"])
      def check(self, i, y, z): pandas.testing.assert_series_equal(y, VALUES[i], check_freq=False, check_index_type="equiv"); return {"count": z == [1j, 2]}`,
      top,
    );
    const links = ['y', 'z'].map((port) => ({ from: `a.${port}`, to: 'b.x' }));
    const { of, summary } = await simulate({ stop: 4, models: { a: file(source), b: file(source) }, links });
    expect(of('b.count').map(([, isRight]) => isRight)).toEqual(Array(5).fill(true));
    expect(of('a.z')[0][1][0]).toEqual({ $type: 'complex', re: 0, im: 1 });
    expect(summary.warnings).toEqual([]);
  });

  test.each([
    ['0.0', /combine/],
    ['None', /got several values at once/],
  ])('two senders into an input that starts as %s are told of', async (initial, warning) => {
    const models = { a: sending([0, 1]), b: sending([0, 2]), m: file(model(ECHO.replace('0.0', initial))) };
    const links = ['a.y', 'b.y'].map((from) => ({ from, to: 'm.x' }));
    const { summary } = await simulate({ stop: 1, models, links }, quiet);
    expect(summary.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    [model(`${ECHO}\ngain = 1.0`), { gian: 2 }, 'unknown parameter "gian"'],
    [model(`${ECHO}\ngain = 1.0`), { gain: 'high' }, 'not a number'],
    [model(ECHO), { period: 0 }, 'shorter than one tick'],
    [model(ECHO.replace('period = 1', '')), {}, 'has no period'],
    [model(`${ECHO}\nunits = {"z": "W"}`), {}, 'units names "z"'],
    [model(ECHO.replace('{"y": inputs["x"]}', '3')), {}, 'step returned 3'],
    [model(ECHO.replace('{"y":', '{"Y":')), {}, '"Y", which is no output'],
    [`${model(ECHO)}class Other(Model): pass`, {}, 'several models: Model, Other'],
    ['import simgate', {}, 'no subclass'],
    ['def', {}, 'SyntaxError'],
  ])('a faulty model is refused (%#)', async (source, parameters, message) => {
    await expect(simulate({ stop: 1, models: { m: { ...file(source), parameters } } })).rejects.toThrow(message);
  });

  test('breakpoint() takes commands from the terminal', () => {
    const cwd = scratch({
      'm.py': model(ECHO.replace(': return', ': secret = 6 * 7; breakpoint(); return')),
      's.yaml': `{ stop: 0.5, models: { m: { plugin: python, module: m.py, python: ${python} } } }`,
    });
    const inTerminal = 'import pty, sys; sys.exit(pty.spawn(sys.argv[1:]))';
    const words = ['-c', inTerminal, process.execPath, `${root}dist/cli.js`, 'run', 's.yaml'];
    const { stdout, status } = spawnSync(python, words, { cwd, input: 'p secret + 1\nc\n', encoding: 'utf8' });
    expect(stdout).toMatch(/\(Pdb\) 43\s[^]*0,0,m,y,0/);
    expect(status).toBe(0);
  });

  test('two models that feed each other take one round trip a step each', async () => {
    const { of, summary } = await simulate({
      stop: 99,
      models: { 'm{1..2}': file(model(ECHO.replace('inputs["x"]', 'inputs["x"] + 1'))) },
      links: [
        { from: 'm1.y', to: 'm2.x' },
        { from: 'm2.y', to: 'm1.x' },
      ],
    });
    expect(of('m2.y')).toEqual(Array.from({ length: 100 }, (_, i) => [i, i + 1]));
    // Besides init, the first time and close.
    expect(summary.counts.roundTrips).toBe(2 * (100 + 3));
  });

  test('inputs that wait for a step keep their order and their values', async () => {
    const Growing = atomic({
      outputs: { y: 'list' },
      state: { items: [] },
      timeAdvance: () => 0.3,
      output: ({ items }, { emit }) => emit('y', items),
      internal: ({ items }) => void items.push(0),
    });
    const { of, summary } = await simulate({
      stop: 2,
      models: {
        source: { plugin: Growing },
        m: file(model(ECHO.replace('0.0', '[]').replace('inputs["x"]', '[len(x) for x in self.received["x"]]'))),
      },
      links: [{ from: 'source.y', to: 'm.x' }],
    });
    expect(of('m.y').map(([, lengths]) => lengths.join(''))).toEqual(['', '012', '345']);
    expect(summary.warnings).toEqual([]);
  });

  test("the room of `simgate new python` follows Euler's recurrence", async () => {
    const [cwd, env] = [scratch(), { SIMGATE_PYTHON: python }];
    expect((await cli(['new', 'python', '.'], { cwd, env })).stdout).toContain('simgate run room.yaml');
    const { stdout, stderr } = await cli(['run', 'room.yaml'], { cwd, env });
    expect(stderr).toBe('');
    expect(Number(stdout.trim().split(',').at(-1))).toBeCloseTo(20 - 5 * (1 - (900 * 100) / 2e6) ** 24, 10);
  });

  test('the kit alone loads no pandas', () => {
    const script = 'import sys, simgate; simgate.serve; print({"pandas", "numpy", "gymnasium"} & set(sys.modules))';
    const env = { PYTHONPATH: `${root}plugins/sdk/python` };
    expect(spawnSync(python, ['-c', script], { env, encoding: 'utf8' }).stdout).toBe('set()\n');
  });
});

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { check } from 'simgate';
import { describe, expect, test } from 'vitest';
import { encodeRequest } from '../../src/protocol/codec.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const KIT = `${root}plugins/sdk/python`;
const SYSTEM_PYTHON = '/usr/bin/python3';

/** A model whose one internal event, at time 1, runs `event`. */
function modelFile({ top = '', init = 'pass', event = 'pass' }) {
  const source = `import dataclasses, math, simgate
${top}
class Model(simgate.Plugin):
    def init(self, context):
        self.context, self.due = context, 1
        ${init}
        return simgate.Description(outputs=["out"])
    def get_next_internal_event_time(self):
        return self.due
    def process_internal_event(self, time):
        self.due = math.inf
        ${event}
simgate.serve(Model())
`;
  return join(scratch({ 'model.py': source }), 'model.py');
}

const run = (parts, parameters = {}, interpreter = python) =>
  simulate({ stop: 2, models: { m: { plugin: 'process', command: [interpreter, modelFile(parts)], parameters } } });

const emitted = async (...args) => (await run(...args)).events.map(({ value }) => value);

const hasSystemProtobuf = spawnSync(SYSTEM_PYTHON, ['-c', 'import google.protobuf']).status === 0;

describe.each([
  ["PyPI's protobuf", python, hasPythonPackage('google.protobuf')],
  ["the system's python3-protobuf", SYSTEM_PYTHON, hasSystemProtobuf],
])('on %s', (what, interpreter, isPresent) => {
  test.skipIf(lacks(isPresent, what))('every kind of value makes the trip there and back', async () => {
    const value = [
      0,
      -0,
      3,
      0.1,
      2 ** 60,
      NaN,
      -Infinity,
      5n,
      -(2n ** 63n),
      true,
      '',
      '水',
      Uint8Array.of(0, 255),
      [],
      {},
    ];
    const event = 'self.emit("out", self.context.parameters["value"])';
    expect(await emitted({ event }, { value }, interpreter)).toEqual([value]);
  });
});

describe.skipIf(lacks(hasPythonPackage('google.protobuf'), "Python's protobuf"))('the Python kit', () => {
  test('an int is a number, unless it is marked or too large for one', async () => {
    const event = 'for n in 3, 2**53, 2**53 + 1, simgate.Int64(3): self.emit("out", n)';
    expect(await emitted({ event })).toEqual([3, 2 ** 53, 2n ** 53n + 1n, 3n]);
  });

  test('a whole-number parameter works as an int', async () => {
    const event = 'self.emit("out", list(range(self.context.parameters["count"])))';
    expect(await emitted({ event }, { count: 3 })).toEqual([[0, 1, 2]]);
  });

  test('tuples, arrays and dataclasses travel, as they were when emitted', async () => {
    const top = 'import array\nPoint = dataclasses.make_dataclass("Point", ["x", "note"])';
    const event = 'v = [(1, 2), array.array("d", [0.5]), Point(1, None)]; self.emit("out", v); v.clear()';
    expect(await emitted({ top, event })).toEqual([[[1, 2], [0.5], { x: 1 }]]);
  });

  test.each([
    ['self.emit("out", {1})', 'set cannot travel on a link'],
    ['self.emit("out", 2**63)', 'does not fit a signed 64-bit integer'],
    ['self.emit("out", {1: 2})', 'only str keys'],
    ['v = []; v.append(v); self.emit("out", v)', 'contains itself'],
    ['self.emit("uot", 1)', 'emitted on "uot", which is no output'],
    ['yield 1', 'process_internal_event never ran'],
    ['self.due = None', 'get_next_internal_event_time returned None'],
    ['raise OSError("\\udcff")', 'OSError: \\udcff'],
  ])('%s fails the run', async (event, message) => {
    await expect(run({ event })).rejects.toThrow(message);
  });

  test('emitting outside an internal event is refused, not lost', async () => {
    await expect(run({ init: 'self.emit("out", 1)' })).rejects.toThrow('outside process_internal_event');
  });

  test("an exception is shown with the model, the time and only the user's frames", async () => {
    const error = await run({ top: 'def ratio(): return 1 / 0', event: 'ratio()' }).catch((thrown) => thrown);
    expect(error.message).toMatch(/"m" at 1 s.*ZeroDivisionError/);
    expect(error.trace).toMatch(/model\.py", line 12, in process_internal_event[^]*line 2, in ratio/);
    expect(error.trace).not.toContain(KIT);
  });

  test('a warning reaches the summary', async () => {
    const { summary } = await run({ event: 'self.context.warn("too hot")' });
    expect(summary.warnings).toEqual([{ model: 'm', message: 'too hot' }]);
  });

  test.each([
    ['count: 2\n      gian: 1', /scenario\.yaml:8.*unknown parameter "gian"\n.*Did you mean "gain"/],
    ['count: 2.5', /scenario\.yaml:7.*"count" is 2.5, not a whole number/],
    ['count: true', /"count" is True, not a whole number/],
    ['gain: 2', /"count" is missing/],
  ])('a dataclass of settings refuses %j', async (parameters, message) => {
    const top = '@dataclasses.dataclass\nclass Settings:\n    count: int\n    gain: float = 1';
    const command = JSON.stringify([python, modelFile({ top, init: 'context.read(Settings)' })]);
    const scenario = `stop: 1\nmodels:\n  m:\n    plugin: process\n    command: ${command}\n    parameters:\n      ${parameters}`;
    const { status, stderr } = await cli(['run', 'scenario.yaml'], { cwd: scratch({ 'scenario.yaml': scenario }) });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  const warningsOf = async (...args) => (await run(...args)).summary.warnings.map(({ message }) => message);

  test.each([
    ['context.parameters.get("gain", 1)', ['it does not read the parameter "gian". Did you mean "gain"?']],
    ['"size" in context.parameters', ['it does not read the parameter "gian"']],
    ['context.parameters["gian"]', []],
    ['(lambda **all: 0)(**context.parameters)', []],
    ['context.parameters.copy()', []],
    ['{"gain": 1} | context.parameters', []],
    ['__import__("json").dumps(context.parameters)', []],
    ['__import__("copy").deepcopy(context.parameters)', []],
  ])('after %s, a parameter that is never read is told', async (init, warnings) => {
    expect(await warningsOf({ init }, { gian: 2 })).toEqual(warnings);
  });

  test('a parameter may be read late', async () => {
    expect(await warningsOf({ event: 'self.context.parameters["gain"]' }, { gain: 2 })).toEqual([]);
  });

  test.each([
    ['context.parameters.get("gain")', 1],
    ['self.context = None', 1],
    ['pass', 0],
  ])('after %s, check gives %i warnings of an unread parameter', async (init, count) => {
    const warnings = [];
    const m = { plugin: 'process', command: [python, modelFile({ init })], parameters: { gian: 2 } };
    await check({ stop: 2, models: { m } }, { onWarning: ({ message }) => warnings.push(message) });
    expect(warnings.filter((message) => message.includes('"gian"'))).toHaveLength(count);
  });

  test.each([
    [{ event: 'return {"out": 1}' }, [expect.stringContaining('what process_internal_event returns goes nowhere')]],
    [{ event: 'return 0' }, [expect.stringContaining('self.emit(PORT, VALUE)')]],
    [{ event: 'self.emit("out", 1); return {"out": 1}' }, []],
    [{ init: 'del Model.get_next_internal_event_time' }, [expect.stringContaining('never takes an event')]],
  ])('outputs that cannot leave are told: %j', async (parts, warnings) => {
    expect(await warningsOf(parts)).toEqual(warnings);
  });

  test('silent events cost no round trips', async () => {
    const { summary } = await run({ event: 'self.due = time + 1e-4' });
    expect(summary.counts.internalEvents).toBe(10_001);
    expect(summary.counts.roundTrips).toBeLessThan(10);
  });

  test('a model that is busy exits all the same when the socket closes', async () => {
    const SIMGATE_SOCKET = join(scratch(), 's');
    const server = createServer().listen(SIMGATE_SOCKET);
    const file = modelFile({ init: 'print("busy"); __import__("time").sleep(600)' });
    const child = spawn(python, [file], { env: { SIMGATE_SOCKET, PYTHONPATH: KIT } });
    const [socket] = await once(server, 'connection');
    socket.write(encodeRequest([{ kind: 'init', version: 1, context: { parameters: {} } }]));
    await once(child.stdout, 'data');
    socket.destroy();
    server.close();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('without protobuf, the error says what to install', async () => {
    const command = [python, '-S', modelFile({})];
    await expect(simulate({ stop: 1, models: { m: { plugin: 'process', command } } })).rejects.toThrow(
      /pip install protobuf[^]*apt install python3-protobuf/,
    );
  });
});

describe.skipIf(lacks(hasPythonPackage('simpy, google.protobuf'), 'SimPy'))('the SimPy tutorial', () => {
  const cwd = `${root}examples/simpy-charging`;
  const env = { PATH: dirname(python) + delimiter + process.env.PATH };

  test('gives the events of SimPy alone', async () => {
    const lines = execFileSync(python, ['station.py'], { cwd, encoding: 'utf8' }).trim().split('\n');
    const alone = lines.map((line) => JSON.parse(line));
    const { events } = await simulate({
      extends: `${cwd}/scenario.yaml`,
      models: { station: { command: [python, `${cwd}/wrapper.py`] } },
    });
    expect(alone.filter(([, port]) => port !== 'load')).toHaveLength(20);
    for (const port of ['load', 'charged', 'lost']) {
      const expected = alone.filter((event) => event[1] === port);
      expect(expected.length).toBeGreaterThan(3);
      expect(events.filter((event) => event.port === port).map(({ time, value }) => [time, value])).toEqual(
        expected.map(([minutes, , value]) => [expect.closeTo(60 * minutes, 9), value]),
      );
    }
  });

  test('passes verify-plugin', async () => {
    const flags = ['--send', 'arrival={car: a, kwh: 5}'];
    const { status, stdout } = await cli(['verify-plugin', ...flags, '--', 'python3', 'wrapper.py'], { cwd, env });
    expect(stdout).toMatch(/ok +run-ahead/);
    expect(status).toBe(0);
  });

  test.each(['wrapper.py', 'scenario.yaml'])('shows %s as it is', (file) => {
    expect(readFileSync(`${root}docs/wrapping.md`, 'utf8')).toContain(readFileSync(join(cwd, file), 'utf8'));
  });
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'simgate';
import { describe, expect, it } from 'vitest';
import { cli, scratch } from '../../support/simgate.js';
import { here, lacksMosaik, mosaikModel, sink, underMosaik, underSimgate } from './support.js';

const scripted = (parameters = {}, keys = {}) =>
  mosaikModel('oddities:Scripted', { parameters, entities: [{ model: 'Thing' }], ...keys });
const program = (name) => ['%(python)s', join(here, 'oddities.py'), name];
const halver = (keys = {}) =>
  mosaikModel('oddities:Halver', { parameters: { type: 'event-based' }, entities: [{ model: 'Halver' }], ...keys });
const schedule = (...events) => ({
  plugin: 'schedule',
  events: events.map(([at, value]) => ({ at, port: 'v', value })),
});
const toSink = (from, keys = {}) => ({ from, to: 'b.sink.x', ...keys });
const sinkInputs = (diary) => diary('b').map(({ time, inputs }) => [time, inputs.sink?.x]);

describe.skipIf(lacksMosaik)('between simulators', () => {
  it("values keep Python's types, and max_advance is mosaik's", async () => {
    const output = '[2, 2.0, None, (1, "é"), {3: 2**70}, datetime.date(2025, 6, 21)][time // 3]';
    const scenario = {
      stop: 15,
      models: {
        a: scripted({ output, following: 'time + 3' }),
        b: scripted({ type: 'event-based', following: 'None' }),
      },
      links: [{ from: 'a.t0.y', to: 'b.t0.x' }],
      record: [],
    };
    const [[reference], { diary, warnings }] = await Promise.all([underMosaik([{ scenario }]), underSimgate(scenario)]);
    expect(diary('b')).toEqual(reference('b'));
    expect(diary('b')[2]).toBe("(3, {'t0': {'x': {'a.t0': 2.0}}}, 5)");
    expect(warnings).toEqual([]);
  });

  it('a class, and a program, learn the graph of entities as under mosaik', async () => {
    const a = scripted({}, { entities: [{ model: 'Thing', count: 2 }] });
    const scenario = {
      stop: 0,
      models: { a, b: sink({}, { simulator: 'oddities:Surveyor' }) },
      links: [toSink('a.t0.y')],
    };
    const [reference] = await underMosaik([{ scenario }]);
    expect((await underSimgate(scenario)).diary('b')).toEqual(reference('b'));
    const b = sink({}, { simulator: undefined, command: program('Surveyor') });
    expect((await underSimgate({ ...scenario, models: { a, b } })).diary('b')).toEqual(reference('b'));
  });

  it('a same-time loop gives the same bytes on any placement, and what follows sees only its end', async () => {
    const scenario = {
      stop: 1,
      models: { p: halver({ initialEvent: 1 }), q: halver(), b: sink({ type: 'event-based' }) },
      links: [{ from: 'p.sink.y', to: 'q.sink.x' }, { from: 'q.sink.y', to: 'p.sink.x' }, toSink('p.sink.y')],
    };
    const alone = await underSimgate(scenario);
    expect(alone.events.map(({ model, value }) => model + value)).toEqual(['p8', 'q4', 'p2', 'q1']);
    expect(sinkInputs(alone.diary)).toEqual([[1, { 'p.sink': 2 }]]);
    expect(alone.warnings).toEqual([]);
    for (const options of [{ workers: 3 }, { isolate: true }])
      expect((await underSimgate(scenario, options)).events).toEqual(alone.events);
  });

  it('two time-based ones in a cycle are refused, unless a link is weak', async () => {
    const back = { from: 'b.t0.y', to: 'a.t0.x' };
    const scenario = {
      stop: 2,
      models: { a: scripted({ output: 'time + 10' }), b: scripted({ output: 'time + 20' }) },
      links: [{ from: 'a.t0.y', to: 'b.t0.x' }, back],
    };
    await expect(underSimgate(scenario)).rejects.toThrow(/"a" and "b" would wait for each other/);
    Object.assign(back, { weak: true, initial: -1 });
    const [reference] = await underMosaik([{ scenario, loop: ['a', 'b'] }]);
    const { diary } = await underSimgate(scenario);
    expect([diary('a'), diary('b')]).toEqual([reference('a'), reference('b')]);
  });

  it('a step is one round trip in a cycle, however many entities there are, and far less in a chain', async () => {
    const many = { entities: [{ model: 'Thing', count: 30 }] };
    const roundTripsWith = async (...links) => {
      const models = { a: scripted({}, many), b: scripted({}, many) };
      const forward = { from: 'a.t{0..29}.y', to: 'b.t{0..29}.x' };
      return (await underSimgate({ stop: 199, models, links: [forward, ...links] })).summary.counts.roundTrips;
    };
    // Each also takes one to start, to connect and to close.
    expect(await roundTripsWith({ from: 'b.t0.y', to: 'a.t0.x', delay: 1 })).toBe(2 * (200 + 3));
    expect(await roundTripsWith()).toBeLessThan(200);
  });

  it('a long chain loses nothing between batches', async () => {
    const { of } = await underSimgate({
      stop: 20_000,
      models: {
        a: scripted(),
        b: scripted({ type: 'event-based', following: 'None', output: 'inputs["t0"]["x"]["a.t0"] * 2' }),
        c: scripted({ following: 'time + 5000', output: 'inputs["t0"]["x"]["b.t0"]' }),
      },
      links: [
        { from: 'a.t0.y', to: 'b.t0.x' },
        { from: 'b.t0.y', to: 'c.t0.x', delay: 7, initial: -1 },
      ],
      record: ['c.t0.y'],
    });
    expect(of('c.t0.y')).toEqual([0, 5000, 10_000, 15_000, 20_000].map((time) => [time, time ? 2 * (time - 7) : -1]));
  });

  it('after a failure, the rows before it are there and the others are finalized', async () => {
    const scenario = {
      stop: 9,
      models: { a: scripted({ following: 'time + 1 if time < 3 else 0' }), b: sink() },
      links: [toSink('a.t0.y')],
      record: ['a.t0.y'],
    };
    const folder = scratch({ 's.yaml': JSON.stringify(scenario) });
    const { status, stdout, stderr } = await cli(['run', 's.yaml', '--format', 'table'], { cwd: folder });
    expect(stderr).toContain('model "a" at 3 s');
    expect([status, stdout]).toEqual([1, 'time,a.t0.y\n0,0\n1,1\n2,2\n']);
    expect(JSON.parse(readFileSync(join(folder, 'b.json'), 'utf8')).map(({ time }) => time)).toEqual([0, 1, 2]);
  });

  it('none steps beyond where a steered simulation has got to', async () => {
    const cwd = scratch();
    const simulation = await open({
      stop: 100,
      models: { a: scripted({}, { cwd }), b: sink({}, { cwd }) },
      links: [toSink('a.t0.y')],
    });
    for (const time of [2, 4]) await simulation.advanceTo(time);
    expect(simulation.get('a.t0.y')).toBe(4);
    await simulation.close();
    expect(JSON.parse(readFileSync(join(cwd, 'b.json'), 'utf8')).at(-1).time).toBe(4);
  });
});

describe.skipIf(lacksMosaik)('with other models', () => {
  it('a value holds on a plain input, and triggers once on a trigger', async () => {
    const run = (type) =>
      underSimgate({
        stop: 3,
        models: { s: schedule([1, 5], [3, 6.5]), b: sink({ type }, { initialEvent: 0 }) },
        links: [toSink('s.v')],
      });
    const [first, second] = [{ 's.v': 5 }, { 's.v': 6.5 }];
    expect(sinkInputs((await run('time-based')).diary)).toEqual([
      [0, undefined],
      [1, first],
      [2, first],
      [3, second],
    ]);
    expect(sinkInputs((await run('event-based')).diary)).toEqual([
      [0, undefined],
      [1, first],
      [3, second],
    ]);
  });

  it('a trigger between two whole times is told, and so is one that another replaces', async () => {
    const { diary, warnings } = await underSimgate({
      stop: 3,
      models: { s: schedule([0.25, 1], [0.5, 2]), b: sink({ type: 'event-based' }) },
      links: [toSink('s.v')],
    });
    expect(sinkInputs(diary)).toEqual([[1, { 's.v': 2 }]]);
    expect(warnings).toEqual([
      expect.stringMatching(/at 0.25 s.*at 1 s.*timeUnit/),
      expect.stringMatching(/only the last/),
    ]);
  });

  it('combine gives one sender, and a record one for each field', async () => {
    const run = async (combine) => {
      const a = scripted({ output: '3' }, { entities: [{ model: 'Thing', count: 2 }] });
      const links = [toSink('a.t{0..1}.y', { combine }), toSink('s.v', { combine })];
      return sinkInputs((await underSimgate({ stop: 0, models: { a, s: schedule([0, 1]), b: sink() }, links })).diary);
    };
    expect(await run('sum')).toEqual([[0, { 'combine.sum': 7 }]]);
    expect(await run('record')).toEqual([[0, { 'a.t0': 3, 'a.t1': 3, 's.v': 1 }]]);
  });

  it('a whole number comes as a float from a scaled link, and as it was from a settled one', async () => {
    const links = [
      { from: 'a.t0.y', to: 'b.t0.x', operations: [{ scale: 2 }] },
      { from: 'a.t0.x', to: 'b.t0.y', settled: true },
    ];
    const { diary } = await underSimgate({ stop: 0, models: { a: scripted({ output: '1' }), b: scripted() }, links });
    expect(diary('b')[1]).toBe("(0, {'t0': {'x': {'a.t0': 2.0}, 'y': {'a.t0': 1}}}, 1)");
  });

  it('dates and numeric keys are recorded as text', async () => {
    const { of } = await underSimgate({
      stop: 0,
      models: { a: scripted({ output: '{3: datetime.date(2025, 6, 21)}' }) },
    });
    expect(of('a.t0.y')).toEqual([[0, { 3: '2025-06-21' }]]);
  });

  it('a slow one sees the last of thousands of inputs', async () => {
    const scenario = {
      stop: 2500,
      models: { a: scripted(), b: sink({ period: 2500 }) },
      links: [toSink('a.t0.y')],
      record: [],
    };
    expect(sinkInputs((await underSimgate(scenario)).diary)).toEqual([
      [0, { 'a.t0': 0 }],
      [2500, { 'a.t0': 2500 }],
    ]);
  });

  it('a steered simulation triggers it, and reads its answer', async () => {
    const models = { p: halver({ cwd: scratch() }) };
    const simulation = await open({ stop: 10, models, record: ['p.sink.y'] }, { inputs: ['p.sink.x'] });
    for (const value of [8, 5]) {
      simulation.send('p.sink.x', value);
      await simulation.advance(2);
      expect(simulation.get('p.sink.y')).toBe(value / 2);
    }
    await simulation.close();
  });
});

describe.skipIf(lacksMosaik)('keys', () => {
  it('its time begins at the start, and counts in its timeUnit', async () => {
    const output = '[time, self.resolution]';
    const models = { a: scripted({ output }, { timeUnit: '15min' }), b: scripted({ output, time_resolution: 900 }) };
    const { of } = await underSimgate({ start: 100, stop: 1900, models });
    for (const port of ['a.t0.y', 'b.t0.y']) expect(of(port)).toEqual([0, 1, 2].map((n) => [100 + 900 * n, [n, 900]]));
  });

  it.each([
    ['class', scripted()],
    ['program', mosaikModel(program('Scripted'))],
  ])('a %s gets parameters as they were written, and calls in order', async (_, model) => {
    const { diary } = await underSimgate(`
      stop: 0
      models:
        a:
          <<: ${JSON.stringify(model)}
          entities: [{ model: Thing, parameters: { size: 2.0, rest: [2, null, .inf, 9007199254740993, é] } }]
          calls:
            - { method: note, parameters: { text: after } }
            - { method: note, parameters: { text: before }, beforeEntities: true }
        s: { plugin: schedule, events: [{ at: 5, port: v, value: 1 }] }
      links: [{ from: s.v, to: a.t0.x, initial: 3.0 }]`);
    expect(diary('a')).toEqual([
      'before',
      "(2.0, [2, None, inf, 9007199254740993, 'é'])",
      'after',
      "(0, {'t0': {'x': {'s.v': 3.0}}}, 1)",
    ]);
  });

  it('a file beside the scenario is found, also one of API 2', async () => {
    const files = { 'my sims/ölder.py': 'from oddities import Old' };
    const b = sink({}, { simulator: 'my sims/ölder.py:Old' });
    expect((await underSimgate({ stop: 1, models: { b } }, { files })).diary('b')).toHaveLength(2);
  });

  it('check does not finalize, which would write over results', async () => {
    const folder = scratch({ 's.yaml': JSON.stringify({ stop: 1, models: { b: sink() } }) });
    expect(await cli(['check', 's.yaml'], { cwd: folder })).toMatchObject({ status: 0, stderr: '' });
    expect(existsSync(join(folder, 'b.json'))).toBe(false);
    await cli(['run', 's.yaml', '--set', 'b.period=5'], { cwd: folder });
    expect(JSON.parse(readFileSync(join(folder, 'b.json'), 'utf8'))).toHaveLength(1);
  });
});

describe.skipIf(lacksMosaik)('faults', () => {
  const linked = (a, link = {}) => ({ stop: 2, models: { a, b: sink() }, links: [toSink('a.t0.y', link)] });
  const failureOf = (scenario) =>
    underSimgate(scenario).then(
      () => expect.unreachable(),
      (error) => error,
    );

  it.each([
    [linked(scripted({}, { simulator: 'nowhere:X' })), /no module "nowhere".*pip install/s],
    [linked(scripted({}, { simulator: 'oddities:Scriptd' })), /no simulator "Scriptd".*Scripted/s],
    [linked(scripted({}, { simulator: undefined })), /"simulator" is missing/],
    [linked(scripted({ outptu: '1' })), /init has no parameter "outptu".*output/s],
    [linked(scripted({}, { entities: [{ model: 'Thong' }] })), /no model "Thong".*Thing/s],
    [linked(scripted({}, { entities: [{ model: 'Thing', parameters: { sise: 1 } }] })), /no parameter "sise".*size/s],
    [linked(scripted({}, { calls: [{ method: 'note' }] })), /needs the parameter "text"/],
    [linked(scripted({}, { initialEvent: 0.5 })), /no step at 0.5 s/],
    [linked(scripted(), { from: 'a.t0.yy' }), /no output "t0.yy".*t0.y/s],
    [linked(scripted(), { to: 'a.t1.x', delay: 1 }), /no input "t1.x".*t0.x/s],
    [linked(scripted({}, { simulator: undefined, command: ['no-such-program'] })), /cannot start no-such-program/],
  ])('bad input is refused: %#', async (scenario, pattern) => {
    const error = await failureOf(scenario);
    expect(`${error.message} ${error.hint}`).toMatch(pattern);
    expect(error.name).toBe('InputError');
  });

  it.each([
    [scripted({ following: 'None' }), /"a" at 0 s: its step returned None/],
    [scripted({ following: '1' }), /at 1 s: its step at 1 asked for the next at 1/],
    [scripted({ following: '1 // (1 - time)' }), /at 1 s: ZeroDivisionError.*oddities.py/s],
    [scripted({ following: 'sys.exit(0)' }), /called sys.exit\(0\)/],
    [scripted({ output: 'subprocess.CompletedProcess([], 0)' }), /subprocess.CompletedProcess, which cannot pass/],
    [scripted({ following: '1 // 0' }, { simulator: undefined, command: program('Scripted') }), /ZeroDivisionError/],
    [
      scripted({ following: 'sys.exit(3)' }, { simulator: undefined, command: program('Scripted') }),
      /status 3 during step/,
    ],
    [scripted({}, { simulator: undefined, command: ['false'] }), /status 1 and did not connect/],
  ])('a failure names its cause: %#', async (a, pattern) => {
    const { message, trace = '' } = await failureOf(linked(a));
    expect(message + trace).toMatch(pattern);
    expect(trace).not.toContain('simgate_mosaik');
  });

  it('set_data is refused', async () => {
    const scenario = { stop: 1, models: { b: sink({}, { simulator: 'oddities:Meddler' }) } };
    await expect(underSimgate(scenario)).rejects.toThrow(/called mosaik's set_data/);
  });

  it.each([
    [{ stop: 1, models: { b: sink({ type: 'event-based' }) } }, /never steps; give it initialEvent/],
    [{ stop: 1, models: { b: sink({ peroid: 2 }, { simulator: 'oddities:Lenient' }) } }, /ignores.*"peroid".*period/],
    [linked(scripted({ output: 'None if time else 1.5' })), /at 1 s, a?.?t0.x is None/],
    [{ stop: 2, models: { a: scripted({ output: '{1}' }) } }, /t0.x is not recorded/],
    [{ stop: 2, models: { a: scripted({ output: '1 / (1 - time)' }) } }, /get_data fails for Thing.x, Thing.y/],
    [linked(scripted(), { weak: true }), /weak has no effect/],
    [{ ...linked(scripted()), links: [toSink('a.t0.x'), toSink('a.t0.y')] }, /2 links lead from a.t0 to sink.x/],
  ])('what has no effect is told once: %#', async (scenario, pattern) => {
    expect((await underSimgate(scenario)).warnings).toEqual([expect.stringMatching(pattern)]);
  });
});

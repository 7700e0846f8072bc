import { describe, expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import { driven, integrator, lastValue, redescribed, times, withFixedStep } from './models.js';

const quiet = { onWarning() {}, onLog() {} };
const rising = { parameters: { rate: 1 } };

describe('communication points', () => {
  test("start at the start, follow the FMU's own step and end on a stop off the grid", async () => {
    const { of } = await simulate(driven(rising, [], ['x'], { start: 0.1, stop: 0.7 }));
    expect(times(of('m.x'))).toEqual([0.1, 0.35, 0.6, 0.7]);
    expect(lastValue(of('m.x'))).toBeCloseTo(0.6, 12);
  });

  test.each([
    ['variable', () => integrator(), 100],
    ['fixed', () => withFixedStep(1 / 60), 100],
    ['fixed', () => withFixedStep(1 / 60), 62 / 60],
  ])('steps of 1/60 s are neither lost nor doubled (%s)', async (_, file, stop) => {
    const { of } = await simulate(driven({ file: file(), step: 1 / 60, ...rising }, [], ['x', 'steps'], { stop }));
    const count = Math.round(stop * 60);
    expect(times(of('m.x'))).toEqual(Array.from({ length: count + 1 }, (_, k) => Math.round((k * 1e9) / 60) / 1e9));
    expect(lastValue(of('m.steps'))).toBe(count);
  });

  test('a fixed-step FMU takes a million steps, and none past a stop off the grid', async () => {
    let last;
    const scenario = driven({ file: withFixedStep(0.001), ...rising }, [], ['steps'], { stop: 1000.0005 });
    await simulate(scenario, { onEvent: (event) => (last = event) });
    expect(last).toMatchObject({ time: 1000, value: 1e6 });
  });

  test("a step is in seconds, whatever the model's time unit", async () => {
    const { of } = await simulate(driven({ ...rising, timeUnit: '1min', step: 30 }, [], ['x'], { stop: 60 }));
    expect(of('m.x')).toEqual([
      [0, 0],
      [30, expect.closeTo(0.5, 12)],
      [60, expect.closeTo(1, 12)],
    ]);
  });

  test('a step below the resolution is refused', async () => {
    await expect(simulate(driven({ step: 1e-4 }, [], ['x'], { resolution: '1ms' }))).rejects.toThrow(/resolution/);
  });
});

describe('inputs', () => {
  test.each(['cs', 'me'])('act at their exact time (%s)', async (kind) => {
    const { of } = await simulate(
      driven(
        { interface: kind },
        [
          [0.3, 'u', 2],
          [0.31, 'rate', 1],
        ],
        ['x'],
      ),
    );
    expect(times(of('m.x'))).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expect(lastValue(of('m.x'))).toBeCloseTo(0.7 * 2 + 0.69, 12);
  });

  test('need no saved state where there are no state events', async () => {
    const failsToSave = integrator({ coSimulation: { canGetAndSetFMUstate: false } });
    const file = redescribed(failsToSave, (xml) => xml.replace('FMUstate="false"', 'FMUstate="true"'));
    const { of } = await simulate(driven({ file }, [[0.3, 'u', 2]], ['steps']));
    expect(lastValue(of('m.steps'))).toBe(5);
    await expect(simulate(driven({ file, events: [{ when: 'x > 9' }] }, [], ['x']))).rejects.toThrow(/cannot save/);
  });

  test.each(['cs', 'me'])('that are discrete send the outputs they change in the same instant (%s)', async (kind) => {
    const inputs = [
      [0.3, 'gain', 5],
      [0.3, 'on', true],
      [0.4, 'label', 'größe'],
      [0.6, 'gain', 5],
    ];
    const { events } = await simulate(
      driven({ interface: kind, step: 1, ...rising }, inputs, ['x', 'y', 'off', 'echo']),
    );
    expect(
      events.filter(({ time }) => time > 0 && time < 1).map((e) => [e.time, e.microstep, e.port, e.value]),
    ).toEqual([
      [0.3, 1, 'y', 5],
      [0.3, 1, 'off', false],
      [0.4, 1, 'echo', 'größe'],
    ]);
  });

  test('that are continuous send nothing, unless they are to be treated as discrete', async () => {
    const y = async (entry) => (await simulate(driven({ step: 1, ...entry }, [[0.3, 'u', 2]], ['y']))).of('m.y');
    expect(times(await y({}))).toEqual([0, 1]);
    expect(times(await y({ discreteInputs: ['u'] }))).toEqual([0, 0.3, 1]);
    await expect(y({ discreteInputs: ['x'] })).rejects.toThrow(/"x" is no continuous input/);
  });

  test('wait for the next communication point of a fixed-step FMU', async () => {
    const inputs = [
      [0.3, 'u', 2],
      [0.3, 'on', true],
    ];
    const { of, summary } = await simulate(driven({ file: withFixedStep(0.25) }, inputs, ['x', 'off']), quiet);
    expect(lastValue(of('m.x'))).toBeCloseTo(1, 12);
    expect(of('m.off')).toEqual([
      [0, true],
      [0.75, false],
    ]);
    expect(summary.warnings[0].message).toMatch(/next communication point/);
    const held = await simulate(driven({ file: withFixedStep(0.25) }, inputs, ['off'], { coupling: 'hold' }), quiet);
    expect(times(held.of('m.off'))).toEqual([0, 0.5]);
  });

  test.each([
    ['fall on its communication points', () => ({ file: withFixedStep(0.25) }), 0.5],
    ['are meant to be sampled', () => ({ sampleInputs: true }), 0.3],
    ['are meant to be sampled by a solver', () => ({ sampleInputs: true, interface: 'me' }), 0.3],
  ])('need no warning where they %s', async (_, entry, at) => {
    const { of, summary } = await simulate(driven(entry(), [[at, 'u', 2]], ['x']));
    expect(lastValue(of('m.x'))).toBeCloseTo(1, 12);
    expect(summary.warnings).toEqual([]);
  });

  test('that do not fit name the variable and the time', async () => {
    await expect(simulate(driven({}, [[0.3, 'on', 7]], ['x']))).rejects.toThrow(/0\.3.*"on" takes true or false/s);
  });

  test('cannot lead to a fixed parameter', async () => {
    await expect(simulate(driven({}, [[0.3, 'end', 7]], ['x']))).rejects.toThrow(/cannot be set while the FMU runs/);
  });
});

describe('inputs at the start time', () => {
  test.each(['cs', 'me'])('are initial values (%s)', async (kind) => {
    const { of } = await simulate(driven({ interface: kind }, [[0, 'u', 3]], ['initialU', 'y']));
    expect(of('m.initialU')).toEqual([[0, 3]]);
    expect(of('m.y').slice(0, 2)).toEqual([
      [0, 4],
      [0.25, 4],
    ]);
  });

  const linked = (count, links, parameters = {}) => ({
    stop: 0.5,
    models: Object.fromEntries(
      Array.from({ length: count }, (_, i) => [`m${i}`, { plugin: 'fmu', file: integrator(), parameters }]),
    ),
    links: links.map(([from, to]) => ({ from, to })),
    record: [`m${count - 1}.initialU`, `m${count - 1}.y`],
  });

  test('pass down a chain of FMUs', async () => {
    const { of } = await simulate(
      linked(
        12,
        Array.from({ length: 11 }, (_, i) => [`m${i}.y`, `m${i + 1}.u`]),
      ),
    );
    expect(of('m11.initialU')).toEqual([[0, 11]]);
  });

  test('count even when they come after many microsteps', async () => {
    class Slow {
      left = 30;
      init = () => ({ inputs: [], outputs: ['u'] });
      getNextInternalEventTime = () => (this.left > 0 ? 0 : Infinity);
      processInternalEvent = () => this.left--;
      getOutputEvent = () => (this.left === 0 ? 3 : undefined);
      processExternalEvent() {}
    }
    const scenario = driven({}, [[0, 'u', 0]], ['initialU', 'x']);
    scenario.models.source = { plugin: Slow };
    const { of } = await simulate(scenario);
    expect(of('m.initialU').at(-1)).toEqual([0, 3]);
    expect(lastValue(of('m.x'))).toBeCloseTo(3, 12);
  });

  const loop = [
    ['m0.y', 'm1.u'],
    ['m1.y', 'm0.u'],
  ];

  test('solve an algebraic loop that contracts', async () => {
    const { of, summary } = await simulate(linked(2, loop, { gain: -0.5 }));
    expect(lastValue(of('m1.initialU'))).toBeCloseTo(-1 / 3, 12);
    expect(summary.warnings).toEqual([]);
  });

  test('do not go round for ever in one that does not', async () => {
    const { of, summary } = await simulate(linked(2, loop), { ...quiet, coupling: 'hold' });
    expect(times(of('m1.y')).filter((time) => time > 0)).toEqual([0.25, 0.5]);
    expect(summary.warnings[0].message).toMatch(/have not settled/);
  });
});

test('a zero-delay cycle of discrete variables ends when they stop changing', async () => {
  const scenario = driven({}, [[0.3, 'label', 'round']], ['echo']);
  scenario.models.other = { plugin: 'fmu', file: integrator() };
  scenario.links.push({ from: 'm.echo', to: 'other.label' }, { from: 'other.echo', to: 'm.label' });
  expect((await simulate(scenario)).of('m.echo')).toEqual([
    [0, 'none'],
    [0.3, 'round'],
  ]);
});

test('a zero-delay cycle of discrete numbers ends when they have converged', async () => {
  // y = -0.5 gain, and gain = y + 0.1.
  const scenario = driven({ parameters: { u: -1.5 } }, [[0.3, 'gain', 1]], ['y']);
  scenario.links.push({ from: 'm.y', to: 'm.gain', operations: [{ offset: 0.1 }] });
  const { of } = await simulate(scenario);
  expect(lastValue(of('m.y').filter(([time]) => time === 0.3))).toBeCloseTo(-0.05 / 1.5, 12);
});

test('discrete outputs can be sampled too', async () => {
  const { of } = await simulate(driven({ discreteOutputs: 'sampled' }, [], ['off']));
  expect(times(of('m.off'))).toEqual([0, 0.25, 0.5, 0.75, 1]);
});

describe('an FMU that asks to end', () => {
  const ending = { parameters: { rate: 1, end: 0.6 } };

  test.each(['cs', 'me'])('gives its last values at that time (%s)', async (kind) => {
    const { of, summary } = await simulate(driven({ ...ending, interface: kind }, [], ['x']), quiet);
    expect(times(of('m.x'))).toEqual([0, 0.25, 0.5, expect.closeTo(0.6, 8)]);
    expect(summary).toMatchObject({ status: 'done', warnings: [] });
  });

  test('turns passive while the rest go on', async () => {
    const scenario = driven(
      ending,
      [
        [0.7, 'on', true],
        [0.9, 'on', false],
      ],
      ['x'],
    );
    scenario.record.push('source.on');
    const { of } = await simulate(scenario, quiet);
    expect(of('m.x').at(-1)).toEqual([0.7, expect.closeTo(0.6, 9)]);
    expect(times(of('source.on'))).toEqual([0.7, 0.9]);
  });
});

describe('a discarded step', () => {
  const picky = { parameters: { rate: 1, longestStep: 0.1 } };

  test('is an error where no state was saved', async () => {
    await expect(simulate(driven(picky, [], ['x']))).rejects.toThrow(/discarded the step from 0 to 0\.25/);
  });

  test('is taken in shorter ones where it was', async () => {
    const events = [{ when: 'x >= 0.7', emit: { at: 'x' } }];
    const { of } = await simulate(driven({ ...picky, events }, [[0.2, 'u', 1]], ['x', 'at']));
    expect(times(of('m.x'))).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expect(times(of('m.at'))).toEqual([expect.closeTo(0.45, 8)]);
  });
});

test('ports carry units, and misspelt names get a hint', async () => {
  const { summary } = await simulate(driven({}, [], ['x', 'off', 'der(x)']));
  expect(summary.recorded).toMatchObject([
    { port: 'x', type: 'number', unit: 'm', continuous: true },
    { port: 'off', type: 'boolean' },
    { port: 'der(x)' },
  ]);
  const hint = (name) => ({ hint: expect.stringContaining(`"${name}"`) });
  await expect(simulate(driven({}, [], ['initialu']))).rejects.toMatchObject(hint('initialU'));
  await expect(simulate(driven({ parameters: { rat: 1 } }, [], ['x']))).rejects.toMatchObject(hint('rate'));
});

describe('a polynomial input', () => {
  const inputs = [
    [0.1, 'u', [1, 2, 3]],
    [0.6, 'u', 1],
  ];

  test.each(['cs', 'me'])('is followed across steps, until a plain value replaces it (%s)', async (kind) => {
    const { of } = await simulate(driven({ interface: kind }, inputs, ['x']));
    expect(lastValue(of('m.x'))).toBeCloseTo(0.5 + 0.25 + 0.125 + 0.4, 10);
  });

  test('is held by an FMU without input derivatives', async () => {
    const file = integrator({ coSimulation: { canInterpolateInputs: false } });
    const scenario = driven({ file }, [], ['x'], { coupling: 'hold' });
    scenario.models.source = { plugin: 'fmu', file: integrator(), ...rising, signals: ['x'] };
    scenario.links = [{ from: 'source.x', to: 'm.u', convert: false }];
    expect(lastValue((await simulate(scenario)).of('m.x'))).toBeCloseTo(0.25 * (0.25 + 0.5 + 0.75), 12);
    scenario.models.m.file = integrator();
    expect(lastValue((await simulate(scenario)).of('m.x'))).toBeCloseTo(0.5, 8);
  });
});

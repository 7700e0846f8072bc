import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { scratch, simulate } from '../support/simgate.js';
import { driven, largestGap, lastValue, times, withFixedStep, withoutSavedState } from './models.js';

const quiet = { onWarning() {} };
const watching = (when, entry = {}) => ({ parameters: { rate: 1 }, events: [{ when, emit: { hit: 'x' } }], ...entry });
const hits = async (entry, inputs = []) => times((await simulate(driven(entry, inputs, ['hit']))).of('m.hit'));

describe.each(['cs', 'me'])('state events (%s)', (kind) => {
  const base = { interface: kind, tolerance: 1e-10 };

  test('fall on the first tick at which the condition holds', async () => {
    expect(await hits(watching('cube >= 0.2', base))).toEqual([Math.ceil(Math.cbrt(0.2) * 1e9) / 1e9]);
  });

  test('move or vanish when an input comes first', async () => {
    const entry = watching('x >= 0.4000000005', { ...base, step: 1 });
    expect(await hits(entry, [[0.2, 'u', 1]])).toEqual([0.300000001]);
    expect(await hits(entry, [[0.2, 'u', -1]])).toEqual([]);
  });

  test('fire in the instant in which an input makes the condition true, on all its inputs together', async () => {
    const entry = watching('y > 2.5', base);
    expect(
      await hits(entry, [
        [0.3, 'u', 2],
        [0.4, 'u', 0],
        [0.6, 'gain', 3],
      ]),
    ).toEqual([0.3, 0.6]);
    expect(
      await hits(entry, [
        [0.3, 'u', 2],
        [0.3, 'gain', 0.5],
      ]),
    ).toEqual([]);
  });

  test('do not fire for a condition that holds from the start', async () => {
    expect(await hits(watching('x >= 0', base))).toEqual([]);
    expect(await hits(watching('x > 0', base))).toEqual([1e-9]);
  });

  test('that flip twice in a step need exploreStep', async () => {
    const window = 'x > 0.3000000005 && x < 0.302';
    expect(await hits(watching(window, { ...base, exploreStep: 0.001 }))).toEqual([0.300000001]);
    if (kind === 'cs') expect(await hits(watching(window, base))).toEqual([]);
  });

  test('set inputs and tunables, and restart', async () => {
    const events = [
      {
        when: 'x >= 0.2',
        emit: { hit: { level: 'x', at: ['time', true] } },
        set: { rate: '2 * rate' },
        restart: { x: 'x / 2' },
      },
    ];
    const { of } = await simulate(
      driven({ ...base, parameters: { rate: 1 }, events }, [], ['hit', 'x'], { stop: 0.28 }),
    );
    expect(largestGap(times(of('m.hit')), [0.2, 0.25, 0.275])).toBeLessThan(5e-9);
    expect(of('m.hit')[0][1]).toEqual({ level: expect.closeTo(0.2, 8), at: [expect.closeTo(0.2, 8), true] });
    expect(of('m.x')[1]).toEqual([expect.closeTo(0.2, 8), expect.closeTo(0.1, 8)]);
  });

  test('catch bounces far shorter than the step', async () => {
    const file = inlineFmu(
      'ball',
      { variables: { h: { causality: 'output', state: true, start: 1 }, v: { state: true, start: 0 } } },
      'void compute(Model *m) { m->der_h = m->v; m->der_v = -2; }',
    );
    const events = [{ when: 'h <= 0', emit: { hit: 'v' }, restart: { h: 0, v: '-v / 2' } }];
    const { of } = await simulate(driven({ ...base, file, step: 3, events }, [], ['hit'], { stop: 2.95 }));
    expect(largestGap(times(of('m.hit')), [1, 2, 2.5, 2.75, 2.875, 2.9375])).toBeLessThan(1e-7);
  });

  test('that chatter end the run', async () => {
    const events = [
      { when: 'x > 0.5', set: { rate: -1 } },
      { when: 'x < 0.5', set: { rate: 1 } },
    ];
    await expect(simulate(driven({ ...base, parameters: { rate: 1 }, events }, [], ['x']))).rejects.toThrow(/chatter/);
  });
});

describe('exploration', () => {
  const steps = async (entry) => lastValue((await simulate(driven(entry, [], ['steps']))).of('m.steps'));

  test('is reused when nothing intervenes', async () => {
    expect(await steps(watching('x > 9'))).toBe(4);
  });

  test('takes far fewer rollbacks where the condition compares numbers', async () => {
    // Four of them are the trial of the FMU's rollback.
    const withoutRollbacks = 5 + 4;
    expect((await steps(watching('cube >= 0.2'))) - withoutRollbacks).toBeLessThanOrEqual(7);
    expect((await steps(watching('(cube >= 0.2) == true'))) - withoutRollbacks).toBeGreaterThanOrEqual(26);
    expect(await hits(watching('(cube >= 0.2) == true'))).toEqual(await hits(watching('cube >= 0.2')));
  });

  test('finds each of several thresholds where the closed form puts it, whatever the inputs and the step', async () => {
    const millis = fc.integer({ min: 1, max: 999 });
    const changes = fc.uniqueArray(fc.tuple(millis, fc.integer({ min: 0, max: 3 })), { selector: ([at]) => at });
    const property = fc.asyncProperty(
      changes,
      fc.uniqueArray(millis, { minLength: 1 }),
      millis,
      async (us, levels, step) => {
        const inputs = us.sort(([a], [b]) => a - b).map(([at, u]) => [at / 1000, 'u', u]);
        const crossing = (level) => {
          let [time, x, slope] = [0, 0, 1];
          for (const [at, , u] of inputs)
            if (x + slope * (at - time) < level) [time, x, slope] = [at, x + slope * (at - time), 1 + u];
            else break;
          return time + (level - x) / slope;
        };
        const events = levels.map((level) => ({ when: `x >= ${level / 1000}`, emit: { hit: 'x' } }));
        const expected = levels.map((level) => crossing(level / 1000)).sort((a, b) => a - b);
        expect(
          largestGap(await hits({ parameters: { rate: 1 }, step: step / 1000, events }, inputs), expected),
        ).toBeLessThan(1.1e-9);
      },
    );
    await fc.assert(property, { seed: 2016, numRuns: 40 });
  });

  test.each([
    ['save its state', withoutSavedState, '; "rollback: snapshot" locates them'],
    ['vary its step', () => withFixedStep(0.25), ''],
  ])('gives way to communication points in an FMU that cannot %s', async (lack, file, remedy) => {
    const { of, summary } = await simulate(driven(watching('x >= 0.3', { file: file() }), [], ['hit']), quiet);
    expect(times(of('m.hit'))).toEqual([0.5]);
    expect(summary.warnings).toEqual([
      { model: 'm', message: `the FMU cannot ${lack}, so its events fall on communication points${remedy}` },
    ]);
  });
});

describe('expressions', () => {
  test.each([
    ['2 ** 3 - -1 + 7 % 4 * 2', 15],
    ['max(abs(-2), sqrt(9)) + floor(pi)', 6],
    ['der(x) + get("der(x)")', 2],
    ['off && !on ? label : "other"', 'none'],
    ['label == "none" && steps != 0', true],
    ['rate > 1 || !(rate >= 1)', false],
    ['rate <= 1 && !(rate < 1)', true],
  ])('%s is %s', async (text, value) => {
    const entry = { parameters: { rate: 1 }, events: [{ when: 'time >= 0.5', emit: { result: text } }] };
    expect((await simulate(driven(entry, [], ['result']))).of('m.result')).toEqual([[0.5, value]]);
  });

  test.each([
    [{ when: 'cub > 1' }, /no variable "cub"/],
    [{ when: 'x = 1' }, /cannot read "x = 1"/],
    [{ when: 'x > 1 and on' }, /cannot read/],
    [{ when: 'x - 1' }, /needs a comparison/],
    [{ when: '0 < x < 1' }, /size of a boolean/],
    [{ when: 'x ^ 2 > 1' }, /no operator \^/],
    [{ when: 'label > 1' }, /no number/],
    [{ when: 'process.exit(1) > 0' }, /no function "process.exit"/],
    [{ when: 'x.constructor > 0' }, /no variable "x.constructor"/],
    [{ when: 'on', set: { x: 0 } }, /"x" cannot be set/],
    [{ when: 'on', restart: { y: 0 } }, /"y" takes no new start value/],
    [{ when: 'on', emit: { x: 0 } }, /"x" is an output of the FMU already/],
  ])('%j is refused before the run', async (event, message) => {
    const failure = { name: 'InputError', message: expect.stringMatching(message) };
    await expect(simulate(driven({ events: [event] }, [], ['x']))).rejects.toMatchObject(failure);
  });

  test('a fault is shown with its line', async () => {
    const { file } = driven({}, [], []).models.m;
    const yaml = `stop: 1\nmodels:\n  m:\n    plugin: fmu\n    file: ${file}\n    events:\n      - when: on\n        emit: { a: cub }\n`;
    await expect(simulate(`${scratch({ 's.yaml': yaml })}/s.yaml`)).rejects.toThrow(/s\.yaml:8/);
  });
});

describe('a discrete part', () => {
  class Alarm {
    parameters = { limit: 0.9 };
    inputs = ['limit', 'snooze'];
    outputs = ['ring'];
    events = [{ when: (fmu) => fmu.get('x') >= this.parameters.limit, run: (fmu) => fmu.emit('ring', 'limit') }];
    start(fmu) {
      fmu.set('rate', 1);
      this.cancel = fmu.schedule(0.1, () => fmu.emit('ring', 'timer'));
    }
    onInput(fmu, port, value) {
      if (port === 'limit') return (this.parameters.limit = value);
      this.cancel();
      fmu.schedule(value, () => fmu.emit('ring', 'snoozed'));
    }
  }
  const rings = async (inputs, entry) =>
    (await simulate(driven({ discrete: Alarm, ...entry }, inputs, ['ring']))).of('m.ring');

  test('schedules events and takes parameters', async () => {
    expect(await rings([], { parameters: { limit: 0.4 } })).toEqual([
      [0.1, 'timer'],
      [expect.closeTo(0.4, 8), 'limit'],
    ]);
  });

  test('cancels events and changes its condition', async () => {
    expect(
      await rings([
        [0, 'snooze', 0.2],
        [0.3, 'limit', 0.1],
        [0.4, 'limit', 0.6],
      ]),
    ).toEqual([
      [0.2, 'snoozed'],
      [0.3, 'limit'],
      [expect.closeTo(0.6, 8), 'limit'],
    ]);
  });

  test('that misnames a port or throws is reported with the model and the time', async () => {
    const failing = (action) =>
      class {
        start = (fmu) => fmu.schedule(0.3, () => action(fmu));
      };
    const run = (action) => simulate(driven({ discrete: failing(action) }, [], ['x']));
    await expect(run((fmu) => fmu.emit('rin', 1))).rejects.toThrow(/"m".*0\.3.*no output "rin"/s);
    await expect(run((fmu) => fmu.missing())).rejects.toThrow(/"m".*0\.3.*not a function/s);
  });

  test('must be a class', async () => {
    const directory = scratch({ 'part.ts': 'export default { inputs: [] };' });
    await expect(simulate(driven({ discrete: './part.ts' }, [], ['x']), { directory })).rejects.toThrow(/not a class/);
  });
});

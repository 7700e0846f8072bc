import { describe, expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import { clock, fmi3Model, input, output, OUTPUT_CLOCK, periodic } from './fmi3-models.js';
import { driven, times } from './models.js';

const fmu = (file, entry) => ({ plugin: 'fmu', file, step: 1, ...entry });
const links = (...pairs) => pairs.map(([from, to, more]) => ({ from, to, ...more }));
const values = (pairs) => pairs.map(([, value]) => value);
const warningsOf = ({ summary }) => summary.warnings.map((warning) => JSON.stringify(warning));
const alone = (file, name, entry = {}, inputs = []) => simulate(driven({ file, step: 1, ...entry }, inputs, [name]));

/** `gaps` are a changing clock's intervals, each known only once the discrete states have been updated. */
const changing = (...gaps) =>
  fmi3Model(
    { k: clock('changing') },
    `static const double gaps[] = {${gaps}};
    static int count;
    void update(Update *u) { count += ticks[K] && count < ${gaps.length}; }
    INTERVAL {
      if (count < ${gaps.length}) *interval = gaps[count];
      *qualifier = count < ${gaps.length} ? CHANGED : UNCHANGED;
      return 0;
    }`,
  );

describe.each(['cs', 'me'])('intervals in %s', (kind) => {
  const ticksOf = async (file, inputs) => times((await alone(file, 'k', { interface: kind }, inputs)).of('m.k'));

  test('a changing one is read after the update, and may stay as it is or be 0', async () => {
    expect(await ticksOf(changing(0.1, 0.2, 0.3, 0.4))).toEqual([0.1, 0.3, 0.6, 1]);
    expect(await ticksOf(changing(0.25))).toEqual([0.25, 0.5, 0.75, 1]);
    expect(await ticksOf(changing(0, 0.5, 0, 0, 0.4))).toEqual([0, 0.5, 0.5, 0.5, 0.9]);
  });

  test('a tunable one counts from the last tick as soon as it is tuned', async () => {
    const tunable = fmi3Model(
      { k: clock('tunable'), period: 'Float64 causality="parameter" variability="tunable" start="0.4"' },
      'INTERVAL { *interval = v[PERIOD] ? v[PERIOD] : 0.4; *qualifier = CHANGED; return 0; }',
    );
    expect(await ticksOf(tunable, [[0.5, 'period', 0.25]])).toEqual([0, 0.4, 0.65, 0.9]);
    expect(await ticksOf(tunable, [[0.7, 'period', 0.2]])).toEqual([0, 0.4, 0.7, 0.9]);
  });

  test('a countdown may be moved or cancelled', async () => {
    const countdown = fmi3Model(
      { k: clock('countdown'), delay: input() },
      `INTERVAL {
        static double last;
        *interval = v[DELAY];
        *qualifier = v[DELAY] == last ? UNCHANGED : v[DELAY] > 0 ? CHANGED : NOT_YET_KNOWN;
        last = v[DELAY];
        return 0;
      }`,
    );
    const delays = [0.1, 0.5, 0.2, 0.1, 0.4, 0.3, 0.6, -1];
    const inputs = [0, 2, 4, 6].map((i) => [delays[i], 'delay', delays[i + 1]]);
    expect(await ticksOf(countdown, inputs)).toEqual([0.3]);
  });

  test('discrete states are evaluated where the FMU provides that', async () => {
    const file = fmi3Model(
      { k: periodic(0.5), count: output('k') },
      'int fmi3EvaluateDiscreteStates() { v[COUNT] += ticks[K]; return 0; }',
      'providesEvaluateDiscreteStates="true"',
    );
    expect(values((await alone(file, 'count', { interface: kind })).of('m.count'))).toEqual([1, 2, 3]);
  });

  test('a time event at the present time is taken', async () => {
    const file = fmi3Model(
      { samples: output() },
      `void update(Update *u) {
        const double due = 0.5 * floor(v[SAMPLES] / 2);
        v[SAMPLES] += event_count > 0 && t >= due;
        u->next = 0.5 * floor(v[SAMPLES] / 2);
      }`,
    );
    const run = await alone(file, 'samples', { interface: kind });
    expect([...new Map(run.of('m.samples'))]).toEqual([0, 0.5, 1].map((time) => [time, 4 * time + 2]));
    expect(warningsOf(run)).toEqual([]);
  });

  test('one that the FMU sees only past its time is taken a tick later, and one left standing is told', async () => {
    const file = fmi3Model({ seen: output() }, 'void update(Update *u) { v[SEEN] = t > 0.5; u->next = 0.5; }');
    const run = await alone(file, 'seen', { interface: kind });
    expect(run.of('m.seen').at(-1)).toEqual([0.500000001, 1]);
    expect(warningsOf(run)).toEqual([expect.stringContaining('keeps asking for a time event at 0.5')]);
  });
});

test('a clock that an FMU with a fixed step cannot meet is told, and loses no tick', async () => {
  const file = fmi3Model({ k: periodic(0.2) }, '', 'canHandleVariableCommunicationStepSize="false"');
  const run = await alone(file, 'k', { step: 0.5 });
  expect(times(run.of('m.k'))).toEqual([0, 0.5, 0.5, 1, 1, 1]);
  expect(warningsOf(run)).toEqual([expect.stringContaining('clocks come late')]);
  expect(warningsOf(await alone(file, 'k', { step: 0.1 }))).toEqual([]);
});

describe('several ticks in one event', () => {
  /** At 0.5 it sends 1 and 2 on clock `a`, and between them a tick of `b`. */
  const sender = (ends = false) =>
    fmi3Model(
      { a: OUTPUT_CLOCK, b: OUTPUT_CLOCK, y: output('a') },
      `static int sent;
      int fmi3GetClock(void *c, REFERENCES, bool *on) { *on = t >= 0.5 && sent < 3 && *r == sent % 2; return 0; }
      double value(int r) { return 1 + sent / 2; }
      void update(Update *u) {
        if (t < 0.5) u->next = 0.5;
        else u->again = ++sent < 3;
        u->end = ${ends} && sent == 3;
      }`,
    );
  /** Appends a digit for each tick: the input for `a`, and 9 for `b`. */
  const receiver = () =>
    fmi3Model(
      { a: clock('triggered'), b: clock('triggered'), u: input('a'), digits: output() },
      `void update(Update *u) {
        if (ticks[A]) v[DIGITS] = 10 * v[DIGITS] + v[U];
        if (ticks[B]) v[DIGITS] = 10 * v[DIGITS] + 9;
      }`,
    );
  const digits = async (file, ...pairs) => {
    const { of } = await simulate({ stop: 1, models: { tx: fmu(file), rx: fmu(receiver()) }, links: links(...pairs) });
    return of('rx.digits').at(-1);
  };

  test('arrive in their order, each with its value', async () => {
    expect(await digits(sender(), ['tx.a', 'rx.a'], ['tx.b', 'rx.b'], ['tx.y', 'rx.u'])).toEqual([0.5, 192]);
  });

  test('keep their values when a delay brings them together, or their sender ends', async () => {
    const delay = 0.25;
    expect(await digits(sender(), ['tx.y', 'rx.u', { delay }], ['tx.a', 'rx.a', { delay }])).toEqual([0.75, 12]);
    expect(await digits(sender(true), ['tx.a', 'rx.a'], ['tx.y', 'rx.u'])).toEqual([0.5, 12]);
  });

  test('are not lost at the start time, nor in thousands', async () => {
    const counter = fmi3Model({ k: clock('triggered'), n: output() }, 'void update(Update *u) { v[N] += ticks[K]; }');
    const inputs = [...Array(2).fill([0, 'k', true]), [0.2, 'k', false], ...Array(1500).fill([0.5, 'k', true])];
    expect([...new Map((await alone(counter, 'n', {}, inputs)).of('m.n'))]).toEqual([
      [0, 2],
      [0.5, 1502],
    ]);
  });
});

describe('clocks that tick at one time', () => {
  /** On each tick, y = u + 1 and count is the tick's number. */
  const stage = (inputClock) =>
    fmi3Model(
      { k: periodic(1), u: input(inputClock), y: output('k'), count: output('k') },
      `double value(int r) { return r == Y ? v[U] + 1 : v[COUNT] + 1; }
      void update(Update *u) { v[COUNT] += ticks[K]; }`,
    );

  test.each(['k', undefined])('pass a value down a chain with no lag, for the input clock %s', async (inputClock) => {
    const file = stage(inputClock);
    const run = await simulate({
      stop: 2,
      models: { c: fmu(file), b: fmu(file), a: fmu(file) },
      links: links(['a.count', 'b.u'], ['b.y', 'c.u']),
    });
    expect(run.of('c.y')).toEqual([0, 1, 2].map((time) => [time, time + 3]));
    expect(warningsOf(run)).toEqual([]);
  });

  test('lag in a loop, which is told until one link has a delay', async () => {
    const file = stage('k');
    const loop = (more) =>
      simulate({ stop: 2, models: { a: fmu(file), b: fmu(file) }, links: links(['a.y', 'b.u'], ['b.y', 'a.u', more]) });
    expect(warningsOf(await loop())).toContainEqual(expect.stringContaining('takes it a tick late'));
    const delayed = await loop({ delay: 1 });
    expect(values(delayed.of('b.y'))).toEqual([2, 4, 6]);
    expect(warningsOf(delayed)).toEqual([]);
  });

  test.each(['discrete', 'continuous'])('tick once at the start, whatever a %s plant answers', async (variability) => {
    const port = (causality) => `Float64 causality="${causality}" variability="${variability}"`;
    const u = `${port('input')} start="0"`;
    const controller = fmi3Model({ k: periodic(2), u, y: output('k') }, 'double value(int r) { return 1 - v[U]; }');
    const plant = fmi3Model({ u, x: port('output') }, 'double value(int r) { return 2 * v[U]; }');
    const { of } = await simulate({
      stop: 1,
      models: { c: fmu(controller), p: fmu(plant) },
      links: links(['c.y', 'p.u'], ['p.x', 'c.u']),
    });
    expect(of('c.y')).toEqual([[0, 1]]);
    expect(of('p.x').at(-1)[1]).toBe(2);
  });
});

test('an output clock that belongs to a clock is read only while that ticks, and a local one can be recorded', async () => {
  const file = fmi3Model(
    { k: periodic(0.5), follower: `${OUTPUT_CLOCK} clocks="k"`, inner: OUTPUT_CLOCK.replace('output', 'local') },
    `int fmi3GetClock(void *c, REFERENCES, bool *on) { *on = ticks[K]; return *r == FOLLOWER && !ticks[K] ? 3 : 0; }
    void update(Update *u) { if (t < 0.3) u->next = 0.3; }`,
  );
  for (const name of ['follower', 'inner'])
    expect(times((await alone(file, name)).of(`m.${name}`))).toEqual([0, 0.5, 1]);
});

describe('arrays', () => {
  test('one of one element links to a scalar, either way', async () => {
    const single = (causality) => `Int32 causality="${causality}" start="0"<Dimension start="1"/>`;
    const scalar = (causality) => `Int32 causality="${causality}" start="0"`;
    const increment = (u, y) =>
      fmi3Model(
        { u: u('input'), y: y('output') },
        `int fmi3SetInt32(void *c, REFERENCES, const int32_t *x) { v[U] = *x; return 0; }
        int fmi3GetInt32(void *c, REFERENCES, int32_t *x) { *x = v[U] + 1; return 0; }`,
      );
    const [scalars, arrays] = [increment(scalar, scalar), increment(single, single)];
    const { of } = await simulate({
      stop: 1,
      models: { a: fmu(scalars), b: fmu(arrays), c: fmu(arrays), d: fmu(scalars) },
      links: links(['a.y', 'b.u'], ['b.y', 'c.u'], ['c.y', 'd.u']),
    });
    expect([of('c.y').at(-1)[1], of('d.y').at(-1)[1]]).toEqual([[3], 4]);
  });

  test("a resized input keeps the FMU's own values until its link brings some", async () => {
    const file = fmi3Model(
      {
        size: 'UInt64 causality="structuralParameter" variability="fixed" start="3"',
        u: 'Float64 causality="input" start="1 2 3"<Dimension valueReference="0"/>',
        sum: 'Float64 causality="output"',
      },
      `static double u[] = {10, 20};
      int fmi3SetUInt64() { return 0; }
      int fmi3SetFloat64(void *c, REFERENCES, const double *x, size_t size) { memcpy(u, x, sizeof u); return size == 2 ? 0 : 3; }
      int fmi3GetFloat64(void *c, REFERENCES, double *x) { if (*r == U) memcpy(x, u, sizeof u); else *x = u[0] + u[1]; return 0; }`,
    );
    const run = await alone(file, 'sum', { parameters: { size: 2 } }, [[0.5, 'u', [4, 5]]]);
    expect([values(run.of('m.sum'))[0], run.of('m.sum').at(-1)]).toEqual([30, [1, 9]]);
  });
});

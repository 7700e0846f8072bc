import { atomic, hybrid, polynomial } from 'simgate';
import { describe, expect, it } from 'vitest';
import { simulate } from '../support/simgate.js';
import { largestError, links, source } from './models.js';

const alone = (definition, more = {}) => simulate({ stop: 10, models: { m: { plugin: hybrid(definition) } }, ...more });
const times = (events) => events.map(([time]) => time);
const alarm = (when) => ({
  outputs: { alarm: 'boolean' },
  guards: { g: { when, fire: (_, c) => c.emit('alarm', true) } },
});
const ramp = { state: { x: 0 }, derivatives: { x: () => 1 } };

/** Keeps what reaches its input as [time, value]. */
function probe(type) {
  const seen = [];
  const external = (_, { x }, { time }) => seen.push(...x.map((value) => [time, value]));
  return { seen, entry: { plugin: atomic({ inputs: { x: type }, external }) } };
}

describe('a guard', () => {
  it('fires each time its condition turns true, and not while it stays so', async () => {
    const { of } = await alone(alarm((_, { time }) => Math.sin(time) - 0.5));
    expect(largestError(times(of('m.alarm')), [Math.PI / 6, (13 * Math.PI) / 6])).toBeLessThan(1e-9);
  });

  it('fires at the start if it holds there', async () => {
    expect(
      (
        await alone(
          alarm(() => true),
          { start: 2 },
        )
      ).of('m.alarm'),
    ).toEqual([[2, true]]);
  });

  it.each([0.1, 0.3, 0.7, 3])('does not miss its tick by round-off, with a slope of %f', async (slope) => {
    for (const when of [({ x }) => x >= 7 * slope, ({ x }) => x - 7 * slope, (_, { time }) => time > 7]) {
      const { of } = await alone({ state: { x: 0 }, derivatives: { x: () => slope }, ...alarm(when) });
      expect(times(of('m.alarm'))).toEqual([7]);
    }
  });

  it('fires in the same instant when a jump makes it true', async () => {
    const jump = { timeAdvance: ({ x }) => (x < 50 ? 1 : Infinity), internal: (state) => (state.x = 100) };
    expect(times((await alone({ ...ramp, ...jump, ...alarm(({ x }) => x > 50) })).of('m.alarm'))).toEqual([1]);
  });

  it('fires again if another guard has made it false and true within the microstep', async () => {
    const { of } = await alone({
      outputs: { count: 'number' },
      state: { armed: true, count: 0 },
      guards: {
        shoot: {
          when: ({ armed }) => armed,
          fire(state, { emit }) {
            state.armed = false;
            emit('count', ++state.count);
          },
        },
        load: { when: ({ armed, count }) => !armed && count < 3, fire: (state) => (state.armed = true) },
      },
    });
    expect(of('m.count').flat()).toEqual([0, 1, 0, 2, 0, 3]);
  });

  const watch = (when, ...events) =>
    simulate({
      stop: 10,
      models: { s: source(...events), m: { plugin: hybrid({ inputs: { a: 'signal', b: 'signal' }, ...alarm(when) }) } },
      links: links(['s.a', 'm.a'], ['s.b', 'm.b']),
    });

  it('sees the inputs of one microstep together, and not the 0 that stands in before the first', async () => {
    const events = [
      [0, 'a', 0],
      [0, 'b', 1],
      [1, 'a', 1],
      [1, 'b', 0],
      [2, 'b', 1],
    ];
    const { of } = await watch((_, { inputs: { a, b } }) => a + b > 1.5 || a + b < 0.5, ...events);
    expect(times(of('m.alarm'))).toEqual([2]);
  });

  it('follows the slopes of an input', async () => {
    const { of } = await watch((_, { inputs }) => inputs.a - inputs.b, [0, 'b', 9], [1, 'a', [0, 0, 1]]);
    expect(times(of('m.alarm'))).toEqual([4]);
  });
});

describe('a signal', () => {
  const listen = async (definition, type) => {
    const { seen, entry } = probe(type);
    const models = { m: { plugin: hybrid({ outputs: { y: 'signal' }, ...definition }) }, probe: entry };
    return { seen, ...(await simulate({ stop: 10, models, links: links(['m.y', 'probe.x']) })) };
  };
  const parabola = { ...ramp, signals: { y: ({ x }) => 1 + 2 * x + 3 * x * x } };

  it('that is a polynomial is sent once', async () => {
    const { seen } = await listen(parabola, 'signal');
    expect(seen).toEqual([[0, [1, expect.closeTo(2, 8), expect.closeTo(3, 6)]]]);
  });

  it('reaches plain receivers and recordings as a plain number', async () => {
    for (const type of ['number', 'any']) {
      const { seen, of } = await listen({ ...parabola, period: 5 }, type);
      const expected = [0, 5, 10].map((t) => [t, expect.closeTo(1 + 2 * t + 3 * t * t, 9)]);
      expect(seen).toEqual(expected);
      expect(of('m.y')).toEqual(expected);
    }
  });

  it.each([
    ['a wave', (t) => Math.sin(5 * t), 2000],
    ['stairs', (t) => Math.floor(t), 12],
    ['a kink', (t) => Math.abs(t - 3.3), 4],
    ['a root', (t) => Math.sqrt(10 - t), 300],
  ])('stays within the tolerance of %s', async (_, curve, mostMessages) => {
    const { seen } = await listen({ signals: { y: (_, { time }) => curve(time) }, tolerance: 1e-6 }, 'signal');
    expect(seen.length).toBeLessThan(mostMessages);
    for (let t = 0.0005; t < 10; t += 0.003) {
      const [since, sent] = seen.findLast(([time]) => time <= t);
      expect(Math.abs(polynomial.valueAt(sent, t - since) - curve(t))).toBeLessThan(1e-6 * (1 + Math.abs(curve(t))));
    }
  });

  it('needs no more messages for starting at a Unix time', async () => {
    const decay = {
      outputs: { y: 'signal' },
      state: { x: 1 },
      derivatives: { x: ({ x }) => -x },
      signals: { y: ({ x }) => x },
    };
    const count = async (start) => (await alone(decay, { start, stop: start + 2 })).events.length;
    expect(await count(1.7e9)).toBeLessThan(1.5 * (await count(0)));
  });

  it('joins two integrators in a loop with no delay', async () => {
    const Integrator = hybrid({
      parameters: { start: 0, gain: 1 },
      inputs: { u: 'signal' },
      outputs: { y: 'signal' },
      state: ({ parameters }) => ({ y: parameters.start }),
      derivatives: { y: (_, { inputs, parameters }) => parameters.gain * inputs.u },
      signals: { y: ({ y }) => y },
      period: 10,
    });
    const { of } = await simulate({
      stop: 10,
      models: { sin: { plugin: Integrator }, cos: { plugin: Integrator, parameters: { start: 1, gain: -1 } } },
      links: links(['sin.y', 'cos.u'], ['cos.y', 'sin.u']),
    });
    expect(of('sin.y').at(-1)).toEqual([10, expect.closeTo(Math.sin(10), 5)]);
    expect(of('sin.y').length).toBeLessThan(500);
  });

  it.each(['signal', 'number'])('of type %s lets time pass though each value is answered at once', async (type) => {
    const Plant = hybrid({
      inputs: { rate: 'number' },
      outputs: { y: type },
      state: { x: 1, rate: 0 },
      derivatives: { x: ({ rate }) => rate },
      signals: { y: ({ x }) => x },
      period: 1,
      external: (state, { rate }) => (state.rate = rate[0]),
    });
    const external = (_, { y }, { emit }) => emit('rate', -y[0] / 2);
    const Control = atomic({ inputs: { y: 'number' }, outputs: { rate: 'number' }, external });
    const { of } = await simulate({
      stop: 3,
      models: { plant: { plugin: Plant }, control: { plugin: Control } },
      links: links(['plant.y', 'control.y'], ['control.rate', 'plant.rate']),
    });
    expect(of('plant.y').at(-1)).toEqual([3, expect.closeTo(1 / 8, 9)]);
  });

  it('is converted between units with its slopes', async () => {
    const { seen, entry } = probe({ type: 'signal', unit: 'degF' });
    const m = {
      plugin: hybrid({ ...ramp, outputs: { y: { type: 'signal', unit: 'degC' } }, signals: { y: (s) => s.x } }),
    };
    await simulate({ stop: 1, models: { m, probe: entry }, links: links(['m.y', 'probe.x']) });
    expect(seen).toEqual([[0, [expect.closeTo(32, 9), expect.closeTo(1.8, 9)]]]);
  });
});

it.each(['rk45', 'qss2', 'qss3', 'liqss2'])('integrates a list of states with %s', async (solver) => {
  const { of } = await alone({
    outputs: { y: 'number' },
    state: { x: [0, 1] },
    derivatives: { x: ({ x }) => [x[1], -x[0]] },
    signals: { y: ({ x }) => x[0] },
    period: 10,
    solver,
  });
  expect(of('m.y').at(-1)).toEqual([10, expect.closeTo(Math.sin(10), 4)]);
});

describe('a failure names the model and the time:', () => {
  const after =
    (result) =>
    (_, { time }) =>
      time < 2.5 ? 1 : result();
  const boom = () => {
    throw new Error('boom');
  };
  it.each([
    ['a NaN derivative', { ...ramp, derivatives: { x: after(() => NaN) } }, /derivative of.*x.*NaN/],
    ['a derivative that throws', { ...ramp, derivatives: { x: after(boom) } }, /boom/],
    ['a derivative that returns nothing', { ...ramp, derivatives: { x: after(() => {}) } }, /"x" is undefined/],
    ['a transition that throws', { timeAdvance: () => 2.5, internal: boom }, /boom/],
    ['a jump to NaN', { ...ramp, timeAdvance: () => 2.5, internal: (s) => (s.x = NaN) }, /the state "x" is NaN/],
    ['a NaN condition', alarm(after(() => NaN)), /guard "g" is NaN/],
    ['a NaN signal', { outputs: { y: 'signal' }, signals: { y: after(() => NaN) } }, /the signal "y" is NaN/],
  ])('%s', async (_, definition, message) => {
    const error = await simulate({ stop: 10, models: { culprit: { plugin: hybrid(definition) } } }).catch((e) => e);
    expect(error.name).toBe('RunError');
    for (const part of [/culprit/, /2\.5|2\.49999/, message]) expect(error.message).toMatch(part);
  });

  it.each([0.3, 0.5, 0.9])('a ball with restitution %f and the plainest guard', async (restitution) => {
    const run = alone({
      state: { h: 1, v: 0 },
      derivatives: { h: ({ v }) => v, v: () => -10 },
      guards: { floor: { when: ({ h }) => h <= 0, fire: (ball) => (ball.v *= -restitution) } },
    });
    const end = (Math.sqrt(0.2) * (1 + restitution)) / (1 - restitution);
    await expect(run).rejects.toThrow(new RegExp(`${String(end).slice(0, 6)}.*Zeno`, 's'));
  });
});

it('lets an input avert a NaN', async () => {
  const Model = hybrid({
    inputs: { mass: 'signal' },
    outputs: { y: 'number' },
    state: { x: 0 },
    derivatives: { x: (_, { inputs }) => 1 / inputs.mass },
    signals: { y: ({ x }) => x },
    period: 1,
  });
  const models = { s: source([0, 'mass', 4]), m: { plugin: Model } };
  const { of } = await simulate({ stop: 1, models, links: links(['s.mass', 'm.mass']) });
  expect(of('m.y').at(-1)).toEqual([1, expect.closeTo(0.25, 9)]);
});

it.each([
  [{ derivatives: () => ({}) }, 'derivatives must give a function for each name'],
  [{ ...ramp, derivatives: { y: () => 1 } }, '"y" has a derivative, but is undefined in the state'],
  [{ signals: { y: () => 1 } }, 'the signal "y" is no output'],
  [{ guards: { g: { when: () => true, then() {} } } }, 'guard "g" has no part "then"'],
  [{ guards: { g: () => true } }, 'guard "g" needs the functions "when" and "fire"'],
  [{ solver: 'euler' }, "solver is 'euler'"],
  [{ tolerance: -1 }, 'tolerance is -1'],
])('refuses a faulty definition: case %#', async (definition, message) => {
  await expect((async () => alone(definition))()).rejects.toThrow(message);
});

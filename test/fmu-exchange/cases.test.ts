import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildFmus } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { figure, largestGap, SOLVERS, timesOf } from './support.js';

// Expected values are closed forms, or from SciPy at tight tolerance.

describe('ball on stairs', () => {
  const directory = buildFmus('examples/ball-on-stairs');
  const CONTACTS = [
    0.321039, 0.869133, 1.615432, 2.468404, 3.184559, 4.035381, 4.944721, 5.70688, 6.348585, 7.152383, 8.035475,
    8.776231, 9.400331, 9.928061,
  ];
  const check = ({ of }, bound) => {
    expect(largestGap(timesOf(of('ball.contact').filter(([, touches]) => touches)), CONTACTS)).toBeLessThan(bound);
    expect(of('ball.x').at(-1)).toEqual([10, expect.closeTo(3.735603, 4)]);
    expect(of('ball.y').at(-1)).toEqual([10, expect.closeTo(7.11463, 2)]);
  };
  const ball = (options) =>
    simulate(
      { stop: 10, models: { ball: { plugin: 'fmu', file: 'ball.fmu', interface: 'me', ...options } } },
      { directory },
    );

  test('the example, under QSS2', async () => check(await simulate(join(directory, 'scenario.yaml')), 1e-4));

  test('under Runge-Kutta', async () => check(await ball({}), 1e-5));

  test.each(SOLVERS.filter((solver) => !solver.endsWith('1')))('under %s with default options', async (solver) => {
    check(await ball({ solver }), 1e-3);
  });

  test.each(['rk45', 'qss3'])('the contacts under %s do not depend on the communication step', async (solver) => {
    const [fine, coarse] = await Promise.all([0.003, 10].map((step) => ball({ solver, step })));
    expect(coarse.of('ball.contact')).toEqual(fine.of('ball.contact'));
  });
});

describe('inverter', () => {
  const directory = buildFmus('examples/inverter');

  function worstError({ of }) {
    const switchings = of('modulator.sw');
    expect(switchings).toHaveLength(3201);
    let [since, current, next] = [0, 0, 1];
    const after = (time) => {
      const goal = 50 * switchings[next - 1][1];
      return goal + (current - goal) * Math.exp(-6 * (time - since));
    };
    const errors = of('inverter.i').map(([time, value]) => {
      for (; switchings[next]?.[0] <= time; next++)
        [current, since] = [after(switchings[next][0]), switchings[next][0]];
      return Math.abs(value - after(time));
    });
    expect(errors.length).toBeGreaterThan(1000);
    return figure(Math.max(...errors));
  }

  test('the example, under QSS2, is within its quantum', async () => {
    expect(worstError(await simulate(join(directory, 'scenario.yaml')))).toBeLessThan(1e-5);
  });

  test('under Runge-Kutta', async () => {
    const models = {
      modulator: { plugin: 'ts', module: './modulator.ts' },
      inverter: { plugin: 'fmu', file: 'inverter.fmu', interface: 'me', step: 0.001 },
    };
    const links = [{ from: 'modulator.sw', to: 'inverter.sw' }];
    expect(worstError(await simulate({ stop: 1, models, links }, { directory }))).toBeLessThan(1e-7);
  });
});

describe.each([{ solver: 'rk45' }, { solver: 'qss2', quantum: 1e-7 }])('barrel factory under $solver', (solver) => {
  const directory = buildFmus('examples/barrel-factory');
  const departures = async (file, coupling = 'hold') => {
    const exchange = { interface: 'me', ...solver };
    const { of } = await simulate(
      { extends: file, models: { tank: exchange, barrel: exchange } },
      { directory, coupling },
    );
    return timesOf(of('barrel.departure'));
  };

  test('with the flow held for 0.001 s', async () => {
    const expected = [1.007224, 1.605728, 1.91, 2.718937, 5.78933, 7.375628, 8.58711, 10.509586, 15.56017];
    expect(largestGap(await departures('scenario.yaml'), expected)).toBeLessThan(1e-5);
  });

  test.each([
    ['as a polynomial', 'polynomial.yaml', 'hold'],
    ['inside one set of equations', 'scenario.yaml', 'auto'],
  ])('with the flow %s', async (_, file, coupling) => {
    const closedForm = [
      1.007306051, 1.605924641, 1.91, 2.71907459, 5.789708467, 7.376542696, 8.58864422, 10.512708289, 15.576185648,
    ];
    expect(largestGap(await departures(file, coupling), closedForm)).toBeLessThan(1e-6);
  });
});

describe('a heated building', () => {
  const directory = buildFmus('examples/smart-heating/fmus');
  // The times at which a heater goes on and off in turn. Room 11 - n is the mirror image of room n.
  const SWITCHINGS = {
    1: [8143.1143, 8964.4298, 25519.1856, 26322.578, 59846.0375, 60641.8905, 75442.3688, 76256.0453],
    2: [45530.0338, 46327.8735, 75483.6442, 76290.0976],
    3: [12429.5532, 13229.5904, 45640.0429, 46432.2619],
    4: [12348.2195, 13143.2928, 73122.0309, 73937.3262],
    5: [12351.6074, 13144.5029, 48730.697, 49524.7915, 78132.8719, 78925.9085],
    11: [11539.2425, 16506.4396, 48873.6464, 53511.4101, 76885.6762, 81976.774],
  };

  async function day(options) {
    const models = {
      outside: { plugin: 'fmu', file: 'outside.fmu', step: 60 },
      building: { plugin: 'fmu', file: 'building.fmu', interface: 'me', ...options },
    };
    const links = [{ from: 'outside.temperature', to: 'building.Tout' }];
    const { of } = await simulate({ stop: 86400, coupling: 'hold', models, links }, { directory });
    const rooms = Array.from({ length: 11 }, (_, i) => i + 1);
    const found = rooms.flatMap((room) => timesOf(of(`building.power[${room}]`).filter(([time]) => time > 0)));
    const expected = rooms.flatMap((room) => SWITCHINGS[room] ?? SWITCHINGS[11 - room]);
    expect(found).toHaveLength(58);
    const heatingSeconds = found.reduce((sum, time, i) => sum + (i % 2 ? time : -time), 0);
    return { error: largestGap(found, expected), kilowattHours: (heatingSeconds * 230 ** 2) / 72 / 3.6e6 };
  }

  test('switches within a millisecond under Runge-Kutta', async () => {
    const { error, kilowattHours } = await day({ tolerance: 1e-10 });
    expect(error).toBeLessThan(1e-3);
    expect(kilowattHours).toBeCloseTo(7.25302, 4);
  });

  test('switches within 0.1 s with default options', async () => {
    expect((await day({})).error).toBeLessThan(0.1);
  });

  test('switches within 0.5 s under QSS2 at a quantum of 1e-4', async () => {
    const { error, kilowattHours } = await day({ solver: 'qss2', quantum: 1e-4 });
    expect(error).toBeLessThan(0.5);
    expect(kilowattHours).toBeCloseTo(7.25302, 3);
  });
});

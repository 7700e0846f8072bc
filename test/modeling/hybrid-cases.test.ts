import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { hasCvode } from '../solvers/drive.js';
import { builtFmu } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { everyOrder, example, largestError, links, source } from './models.js';

const times = (events) => events.map(([time]) => time);

describe('the baking oven', () => {
  const loaf = (temperature) => ({ mass: 1, temperature, cost: 0, co2: 0 });
  const bake = (...arrivals) =>
    simulate({
      stop: 30,
      models: {
        baker: source(...arrivals.map(([time, temperature]) => [time, 'dough', loaf(temperature)])),
        oven: { plugin: 'ts', module: example('baking-oven/oven.ts') },
      },
      links: links(['baker.dough', 'oven.dough']),
    });

  it.each([
    [20, 4, 9],
    [10, 5.637461506, 10.637461506],
  ])('bakes a loaf that arrives at %i °C', async (temperature, heating, leaves) => {
    const { of } = await bake([0, temperature]);
    expect(of('oven.bread')).toEqual([
      [expect.closeTo(leaves, 7), { ...loaf(), temperature: expect.closeTo(34.816364, 6) }],
    ]);
    const demand = of('oven.demand');
    const [on] = demand.find(([, power]) => power > 0);
    const [off] = demand.find(([time, power]) => time > on && power === 0);
    expect([on, off - on]).toEqual([2, expect.closeTo(heating, 7)]);
  });

  it('drops arrivals in every busy phase, and leaves its timer alone', async () => {
    const { of } = await bake(...[0, 0, 1, 2, 3, 6, 8.999999999].map((time, i) => [time, 20 + i]));
    expect(times(of('oven.bread'))).toEqual([9]);
  });

  it('takes an arrival exactly at a departure, time after time', async () => {
    const { of } = await bake([0, 20], [9, 20], [18, 20]);
    expect(times(of('oven.bread'))).toEqual([9, 18, 27]);
  });

  it('adds cost and CO2 to the loaf, whatever the order of the models', async () => {
    const heating = 5.637461506;
    const bread = (cost, co2) => ({
      mass: 1,
      temperature: expect.closeTo(34.816364, 6),
      cost: expect.closeTo(cost, 6),
      co2: expect.closeTo(co2, 6),
    });
    for (const scenario of everyOrder(parse(readFileSync(example('baking-oven/scenario.yaml'), 'utf8')))) {
      const { of } = await simulate(scenario, { directory: example('baking-oven') });
      expect(of('oven.bread')).toEqual([
        [9, bread(1 + 5 * 4 * 0.1, 0.5 + 5 * 4 * 0.04)],
        [expect.closeTo(14 + heating, 7), bread(1 + 5 * (2 * 0.1 + (heating - 2) * 0.2), 0.5 + 5 * heating * 0.04)],
      ]);
    }
  });
});

describe('the ball on stairs', () => {
  const CONTACTS = [
    0.321039, 0.869133, 1.615432, 2.468404, 3.184559, 4.035381, 4.944721, 5.70688, 6.348585, 7.152383, 8.035475,
    8.776231, 9.400331, 9.928061,
  ];

  it.for(['rk45', 'cvode'])('lands at the known times with %s', async (solver, { skip }) => {
    skip(solver === 'cvode' && !hasCvode);
    const set = { 'ball.solver': solver, 'ball.tolerance': 1e-12 };
    const { of } = await simulate(example('bouncing-ball/stairs.yaml'), { set });
    expect(largestError(times(of('ball.contact').filter(([, touches]) => touches)), CONTACTS)).toBeLessThan(1e-6);
    const end = [of('ball.x').at(-1), of('ball.y').at(-1)].flat();
    expect(largestError(end, [10, 3.735603, 10, 7.11463])).toBeLessThan(1e-6);
  });

  it('follows the same path as its FMU', async () => {
    const file = builtFmu('examples/ball-on-stairs/ball.fmu');
    const ball = { plugin: 'fmu', file, interface: 'me', tolerance: 1e-10, step: 0.02 };
    const runs = [await simulate({ stop: 10, models: { ball } }), await simulate(example('bouncing-ball/stairs.yaml'))];
    const [fmu, helper] = runs.map(({ of }) => new Map(of('ball.y')));
    const grid = Array.from({ length: 501 }, (_, i) => i / 50);
    expect(largestError(...[fmu, helper].map((path) => grid.map((time) => path.get(time))))).toBeLessThan(1e-6);
  });
});

describe('the bouncing ball', () => {
  const [fall, restitution] = [Math.sqrt(2 / 9.81), 0.7];
  const bounce = (n) => fall * (1 + (2 * restitution * (1 - restitution ** n)) / (1 - restitution));

  it('bounces at the times of the closed form, and comes to rest', async () => {
    const { of } = await simulate(example('bouncing-ball/scenario.yaml'));
    const count = 1 + Math.ceil(Math.log(0.01 / (9.81 * fall)) / Math.log(restitution));
    const expected = Array.from({ length: count }, (_, n) => bounce(n));
    expect(largestError(times(of('ball.impact')), expected)).toBeLessThan(1e-7);
    expect(of('ball.height')[10]).toEqual([0.2, expect.closeTo(1 - (9.81 * 0.2 ** 2) / 2, 9)]);
    expect(of('ball.height').at(-1)).toEqual([3, 0]);
  });

  it('is an error, with the model and the time, if it never rests', async () => {
    const run = simulate(example('bouncing-ball/scenario.yaml'), { set: { 'ball.restSpeed': 0 } });
    expect(bounce(Infinity)).toBeCloseTo(2.55863, 5);
    await expect(run).rejects.toThrow(/ball.*2\.55863.*bounce.*Zeno/s);
  });
});

describe('the barrel factory on a polynomial link', () => {
  const BARRELS = [
    1.007306051, 1.605924641, 1.91, 2.71907459, 5.789708467, 7.376542696, 8.58864422, 10.512708289, 15.576185648,
  ];
  const factory = parse(readFileSync(example('barrel-signals/scenario.yaml'), 'utf8'));
  const run = (models, changes) =>
    simulate(
      { ...factory, models: { ...factory.models, ...models }, ...changes },
      { directory: example('barrel-signals') },
    );

  it('is within 1e-6 s on fewer than 2,500 messages', async () => {
    const { of } = await run();
    expect(largestError(times(of('barrel.filled')), BARRELS)).toBeLessThan(1e-6);
    expect(of('barrel.filled')[2][1]).toBeCloseTo(0.443193, 6);
    expect(times(of('tank.empty'))).toEqual([expect.closeTo(17.308838, 6)]);
    expect(of('tank.flow').length).toBeLessThan(2500);
  });

  it('is so with a co-simulation FMU as the tank', async () => {
    const tank = { plugin: 'fmu', file: builtFmu('examples/barrel-factory/tank.fmu'), step: 0.02, signals: ['flow'] };
    const { of } = await run({ tank }, { record: ['tank.flow', 'barrel.filled'] });
    expect(largestError(times(of('barrel.filled')), BARRELS)).toBeLessThan(1e-6);
    expect(of('tank.flow').length).toBeLessThan(2500);
  });

  it('empties the whole tank into a co-simulation FMU', async () => {
    const barrel = { plugin: 'fmu', file: builtFmu('examples/barrel-factory/barrel.fmu'), step: 0.5 };
    const wiring = links(['orders.valve', 'tank.valve'], ['tank.flow', 'barrel.flow']);
    const { of } = await run({ barrel }, { links: wiring, record: ['barrel.x'] });
    // This FMU takes two derivatives, so the cubic terms are lost.
    expect(of('barrel.x').at(-1)).toEqual([25, expect.closeTo(7, 5)]);
  });
});

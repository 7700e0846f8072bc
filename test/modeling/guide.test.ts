import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { group } from 'simgate';
import { expect, it } from 'vitest';
import typed from '../../examples/job-shop/typed.js';
import { Half, Sum } from '../../examples/settled-sum/loop.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { example, links, source } from './models.js';

it('lists the examples as they are', () => {
  const guide = readFileSync(join(root, 'docs/modeling.md'), 'utf8');
  const listings = [...guide.matchAll(/\]\(\.\.\/examples\/(\S+)\):\n\n```\w+\n(.*?)```/gs)];
  expect(listings.length).toBe(guide.match(/^```(ts|yaml)$/gm).length);
  for (const [, path, text] of listings) expect(text, path).toBe(readFileSync(example(path), 'utf8'));
});

it('runs the job shop alike from YAML and from the typed builder, as two lines of queues', async () => {
  const record = ['orders.job', 'rough/drill.done', 'fine.done', 'meter.rate'];
  const { events, of } = await simulate(example('job-shop/scenario.yaml'), { record });
  expect((await simulate(typed, { record })).events).toEqual(events);

  const serve = (arrivals, duration) => {
    let free = 0;
    return arrivals.map((arrival) => (free = Math.max(free, arrival) + duration));
  };
  const arrivals = of('orders.job').map(([time]) => time);
  const departures = [0.5, 0.25, 0.5, 0.75].reduce(serve, arrivals).filter((time) => time <= 180);
  expect(departures.length).toBeGreaterThan(100);
  expect(of('fine.done')).toEqual(departures.map((time, job) => [expect.closeTo(time, 8), job]));
  expect(of('meter.rate')[0]).toEqual([60, departures.filter((time) => time < 60).length / 60]);
});

it('sends the early reset if the sum and its feedback are an ordinary group', async () => {
  const loop = group({
    models: { sum: { plugin: Sum, parameters: { start: 9 } }, half: Half },
    links: links(['sum.tick', 'half.x'], ['half.y', 'sum.minus']),
    inputs: { plus: 'sum.plus' },
  });
  const models = { s: source([1, 'amount', 2]), loop: { plugin: loop } };
  const { of } = await simulate({ stop: 1, models, links: links(['s.amount', 'loop.plus']) });
  expect(of('loop/sum.reset')).toEqual([[1, 11]]);
});

it.each([
  ['baking-oven', 'oven'],
  ['settled-sum', 'loop'],
  ['job-shop', 'orders'],
])('gives the same events for %s with %s in a process of its own', async (name, model) => {
  const file = example(`${name}/scenario.yaml`);
  const folder = scratch({ 'apart.json': JSON.stringify({ extends: file, models: { [model]: { isolate: true } } }) });
  const apart = await simulate(join(folder, 'apart.json'));
  expect(apart.summary.counts.roundTrips).toBeGreaterThan(0);
  expect(apart.events).toEqual((await simulate(file)).events);
});

it("shows the model, the time and the user's line when a model throws", async () => {
  const cwd = scratch({
    'scenario.yaml': 'stop: 5\nmodels:\n  pump: { plugin: ts, module: ./pump.ts }\n',
    'pump.ts': `import { atomic } from 'simgate';
      export default atomic({
        timeAdvance: () => 1.5,
        internal() { throw new Error('ran dry'); },
      });`,
  });
  const { status, stderr } = await cli(['run', 'scenario.yaml'], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(/"pump".*1\.5.*ran dry.*pump\.ts:4/s);
});

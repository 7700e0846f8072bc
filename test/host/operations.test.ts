import { expect, test } from 'vitest';
import { Relay, schedule } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';

async function through(link, values, { from = {}, to = {}, receiver = {}, files = {} } = {}) {
  const { of } = await simulate(
    {
      stop: 10,
      models: {
        s: schedule(...values.map((value, i) => [i, value])),
        a: { plugin: Relay, parameters: { output: { name: 'out', ...from } } },
        b: { plugin: Relay, parameters: { input: { name: 'in', ...to } }, ...receiver },
      },
      links: [
        { from: 's.out', to: 'a.in' },
        { from: 'a.out', to: 'b.in', ...link },
      ],
    },
    { directory: scratch(files) },
  );
  return of('b.out').map(([, value]) => value);
}

test('scale and offset apply in order, to numbers, integers and lists', async () => {
  expect(await through({ operations: [{ scale: 2, offset: 1 }, { scale: 10 }] }, [1, 2n, [0, 1]])).toEqual([
    30,
    50,
    [10, 30],
  ]);
});

test('scaling text names the link and the time', async () => {
  await expect(through({ operations: [{ scale: 2 }] }, [1, 'x'])).rejects.toThrow(
    /at 1 s: on the link a.out -> b.in: only numbers/,
  );
});

test('a class keeps state and drops events, as aggregation needs', async () => {
  const files = {
    'sum.ts': `export default class { items: number[] = []; size: number;
      constructor({ size }: { size: number }) { this.size = size; }
      apply(value: number) { return this.items.push(value) === this.size ? this.items.splice(0).reduce((a, b) => a + b) : undefined; } }`,
  };
  expect(
    await through({ operations: [{ module: 'sum.ts', parameters: { size: 2 } }] }, [1, 2, 3, 4, 5], { files }),
  ).toEqual([3, 7]);
});

test('a function gets the time, and with `each` makes several events of one', async () => {
  const operations = [{ function: (count, time) => Array(count).fill(time), each: true }];
  expect(await through({ operations }, [2, 0, 1])).toEqual([0, 0, 2]);
});

test('units are converted, unless operations do it or convert is off', async () => {
  const ports = { from: { unit: 'km/h' }, to: { unit: 'm/s' } };
  expect((await through({}, [36], ports))[0]).toBeCloseTo(10, 12);
  expect(await through({ convert: false }, [36], ports)).toEqual([36]);
  expect(await through({ operations: [{ scale: 0.5 }] }, [36], ports)).toEqual([18]);
  await expect(through({}, [1], { from: { unit: 'kg' }, to: { unit: 'K' } })).rejects.toThrow(
    /scenario.links.1: .*a.out/,
  );
});

test('a signal keeps its slopes only for a signal port, in that model’s unit and time', async () => {
  const from = { type: 'signal', unit: 'degC' };
  expect(await through({}, [[20, 1]], { from })).toEqual([20]);
  expect(
    await through({}, [[20, 1]], { from, to: { type: 'signal', unit: 'K' }, receiver: { timeUnit: 'min' } }),
  ).toEqual([[293.15, 60]]);
});

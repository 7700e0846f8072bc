import { expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { instantiate } from './fixtures.js';

const square = () =>
  inlineFmu(
    'square',
    {
      strict: true,
      providesDirectionalDerivative: true,
      variables: {
        u: { causality: 'input', start: 3, min: 0, max: 4 },
        x: { state: true, start: 2 },
        y: { causality: 'output' },
      },
    },
    'void compute(Model *m) { m->y = m->u * m->u * m->x; }',
  );

async function start(kind = 'cs', values = {}) {
  const { instance, v, begin } = await instantiate(square(), { kind });
  begin(values);
  const step = () => instance.stepper(instance.numbers([]), instance.numbers([])).step(0, 1, false, false);
  return { instance, v, step };
}

test('an input must stay in its range, also along its derivatives', async () => {
  const { instance, v, step } = await start();
  expect(v.u).toMatchObject({ min: 0, max: 4 });
  expect(() => instance.set(v.u, 4.5)).toThrow('u = 4.5 is outside its range of 0 to 4');
  // 3 + 8 t - 8 t^2 is 3 at both ends of the step and 5 in its middle.
  instance.setInputDerivative(v.u, 1, 8);
  instance.setInputDerivative(v.u, 2, -16);
  expect(step).toThrow('outside its range');
});

test('a strict FMU answers a get after a set only once it has stepped', async () => {
  const { instance, v, step } = await start();
  instance.set(v.u, 1);
  expect(() => instance.get(v.y)).toThrow('a get follows a set');
  step();
  expect(instance.get(v.y)).toBe(2);
});

test.for([
  ['cs', 3],
  ['me', 3],
  ['cs', 4],
])('directional derivatives in %s at u = %d', async ([kind, u]) => {
  const { instance, v } = await start(kind, { u });
  const derivative = instance.directionalDerivative([v.y], [v.u, v.x]);
  derivative.seed.set([1, 10]);
  derivative.evaluate();
  expect(derivative.result[0] / (4 * u + 10 * u * u)).toBeCloseTo(1, u === 4 ? 4 : 9);
});

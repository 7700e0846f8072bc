import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import RandomModel from './random-model.js';
import { randomSystems, simulateSequentially, toScenario } from './reference.js';

const STOP = 4;

async function checkAgainstReference(numRuns, systems, keysOf, options) {
  let laterMicrosteps = 0;
  const property = fc.asyncProperty(systems, async (system) => {
    const expected = simulateSequentially(system, STOP);
    const { events } = await simulate(toScenario(system, STOP, keysOf), options);
    expect(events).toEqual(expected);
    laterMicrosteps += expected.filter(({ microstep }) => microstep > 1).length;
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: numRuns * Number(process.env.RUNS ?? 1),
    endOnFailure: true,
  });
  expect(laterMicrosteps).toBeGreaterThan(numRuns);
}

test('in-process, the kernel equals a sequential Parallel DEVS simulator', () =>
  checkAgainstReference(300, randomSystems(), () => ({ plugin: RandomModel, module: undefined })));

test('what is recorded does not change what happens', () =>
  fc.assert(
    fc.asyncProperty(randomSystems(2), async (system) => {
      const scenario = toScenario({ ...system, links: system.links.slice(0, 3) }, STOP, () => ({
        plugin: RandomModel,
        module: undefined,
      }));
      const [all, one] = [await simulate(scenario), await simulate({ ...scenario, record: ['m0.x'] })];
      expect([one.of('m0.x'), one.summary.models]).toEqual([all.of('m0.x'), all.summary.models]);
    }),
    { seed: 1, numRuns: 100 },
  ));

test('the kernel equals it with every model isolated', () =>
  checkAgainstReference(4, randomSystems(3, 4), () => ({ isolate: true })));

test('the kernel equals it with some models isolated', () =>
  checkAgainstReference(8, randomSystems(3), ({ place }) => ({ isolate: place === 0 })));

test.each([2, 4])('the kernel equals it on %i workers, with delays injected and cycles cut anywhere', (workers) =>
  checkAgainstReference(
    8,
    randomSystems(4, 8),
    (parameters) => ({ host: `h${parameters.place}`, parameters: { ...parameters, pause: 3 } }),
    { workers },
  ),
);

test('the kernel equals it on workers that it fills by itself', () =>
  checkAgainstReference(5, randomSystems(6, 10), undefined, { workers: 3 }));

test('the kernel equals it with isolated models on workers', () =>
  checkAgainstReference(3, randomSystems(4, 5), ({ place }, i) => ({ host: `h${place % 2}`, isolate: i < 2 }), {
    workers: 2,
  }));

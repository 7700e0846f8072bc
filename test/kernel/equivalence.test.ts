import fc from 'fast-check';
import { check } from 'simgate';
import { describe, expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import RandomModel from './random-model.js';
import {
  orderedSystems,
  randomSystems,
  simulateSequentially,
  toScenario,
  uncheckedOrderedSystems,
  withEnds,
} from './reference.js';
import { instantLinks, reaches } from './reference-stages.js';

const STOP = 4;

async function checkAgainstReference(numRuns, systems, keysOf, options) {
  let laterMicrosteps = 0;
  const property = fc.asyncProperty(systems, async (system) => {
    const expected = simulateSequentially(system, STOP);
    const { events } = await simulate(toScenario(system, STOP, keysOf), { ...options, onWarning() {} });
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

describe('with waitForInputs, settled and combine, the kernel equals it', () => {
  const inProcess = () => ({ plugin: RandomModel, module: undefined });

  test('in-process', () => checkAgainstReference(300, orderedSystems(1, 7), inProcess));

  test('with models isolated, which run ahead', () =>
    checkAgainstReference(5, orderedSystems(3, 5), ({ place }) => ({ isolate: place < 2 })));

  test('on workers, with delays injected and cycles cut anywhere', () =>
    checkAgainstReference(
      8,
      orderedSystems(4, 8),
      (parameters) => ({ host: `h${parameters.place}`, parameters: { ...parameters, pause: 3 } }),
      { workers: 3 },
    ));

  test('with isolated models on workers', () =>
    checkAgainstReference(3, orderedSystems(4, 5), ({ place }, i) => ({ host: `h${place % 2}`, isolate: i < 2 }), {
      workers: 2,
    }));

  test('and refuses just the models that would wait for each other, naming a link between them', async () => {
    let refusals = 0;
    const property = fc.asyncProperty(fc.noBias(uncheckedOrderedSystems(4, 7)), async (system) => {
      const { instant, deadlocked } = instantLinks(system.models, withEnds(system.links));
      const error = await check(toScenario(system, STOP, inProcess), { onWarning() {} }).catch((error) => error);
      if (deadlocked < 0) return void expect(error).toBeUndefined();
      const [, ...names] = /"m(\d)" and "m(\d)" would wait for each other/.exec(error.message);
      const [one, other] = names.map(Number);
      const link = instant.find(({ from, to }) => error.hint.includes(`${from} -> ${to} a delay`));
      expect([system.models[one].waits, system.models[other].waits, link.target]).toEqual([true, true, one]);
      expect(reaches(instant, one, other) && (link.source === other || reaches(instant, other, link.source))).toBe(
        true,
      );
      refusals++;
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
    expect(refusals).toBeGreaterThan(3);
  });
});

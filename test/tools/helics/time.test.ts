// A case runs twice: with a plain HELICS federate named "ours", and with a scenario in its place.
import { fileURLToPath } from 'node:url';
import * as simgate from 'simgate';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../support/simgate.js';
import { byMessage, byValue, every, federations, helics, lacksHelics } from './support.js';

const stop = 12;
const LAST = { wait_for_current_time_update: true };
const module = fileURLToPath(new URL('player.ts', import.meta.url));
const steps = every(1, stop);
const irregular = [0, 0.5, 2, 3.25, 4, 7, 11.5, 12];
const idle = [1, 3, 5, 8.5];

const stepped = (keys, times = steps) => ({ keys: { period: 1, ...keys }, times });

/** By name: how the two talk, then each one's configuration keys and conduct. */
const CASES = {
  'equal periods': [byValue, stepped(), stepped()],
  'ours waits for the current time': [byValue, stepped(LAST), stepped()],
  'theirs waits for the current time': [byValue, stepped(), stepped(LAST)],
  'initial values': [byValue, { ...stepped(), initial: 7 }, { ...stepped(), initial: 40 }],
  'an offset, and a partner between the steps': [
    byValue,
    stepped({ period: 2, offset: 0.5, uninterruptible: true }, [0, ...every(2, stop, 0.5)]),
    { times: irregular },
  ],
  'a time_delta above the period': [byValue, stepped({ time_delta: 2.5 }, every(3, stop)), stepped()],
  'messages at equal periods': [byMessage, stepped(), stepped()],
  'messages sent ahead': [byMessage, stepped(), { ...stepped(), delay: 2 }],
  'no period: early grants and equal times': [byValue, { times: irregular, idle }, stepped()],
  'no period: answers at once': [byValue, { times: [], answers: true, idle }, stepped()],
  'no period: answers messages': [byMessage, { keys: { time_delta: 1 }, times: [], answers: true, idle }, stepped()],
  'no period: ours waits': [byValue, { keys: LAST, times: irregular, idle }, stepped()],
  'no period: theirs waits': [byValue, { times: irregular, idle }, stepped(LAST)],
  'no period: delays': [byValue, { keys: { input_delay: 0.125, output_delay: 0.25 }, times: irregular }, stepped()],
};

/** Starts the plain pair, if asked, and then the partner alone for each run of the scenario. */
function meet([talk, { keys, ...ours }, theirs], { withPlain = false, runs = 1 } = {}) {
  const config = talk('ours', 'theirs', keys);
  const partner = { ...theirs, config: talk('theirs', 'ours', theirs.keys), stop };
  const others = federations(
    ...(withPlain ? [{ federates: [{ ...ours, config, stop }, partner] }] : []),
    ...Array(runs).fill({ federates: [partner], guests: 1 }),
  );
  const { initial, ...parameters } = ours;
  const output = talk === byValue ? 'fed.theirs/x' : 'fed.ours/x';
  const waitForInputs = Boolean(keys?.period || keys?.wait_for_current_time_update);
  const scenario = async (player = {}) => ({
    stop,
    models: {
      fed: helics(config, await others.address(), { initial: initial ? { 'ours/x': initial } : {} }),
      player: { plugin: 'ts', module, parameters, waitForInputs, ...player },
    },
    links: [
      { from: output, to: 'player.in' },
      { from: 'player.out', to: 'fed.ours/x' },
    ],
    record: [output, 'player.out'],
  });
  const logsOf = async (events) => ({
    ours: events.filter((e) => e.model === 'fed').map(({ time, value }) => [time, Number(value.value ?? value)]),
    ...(await others.logs()),
  });
  return { others, scenario, logsOf };
}

describe.skipIf(lacksHelics)('a scenario in the place of a plain HELICS federate', () => {
  test.each(Object.keys(CASES))('%s', async (name) => {
    const { others, scenario, logsOf } = meet(CASES[name], { withPlain: true });
    const plain = await others.logs();
    expect(Math.min(plain.ours.length, plain.theirs.length)).toBeGreaterThan(3);
    const { events, summary } = await simulate(await scenario());
    expect(await logsOf(events)).toEqual(plain);
    expect(summary.warnings).toEqual([]);
  });

  // Two plain federates are no reference here: HELICS 3.6.1 gives them other values in each run.
  test.each([
    ['values', byValue, {}, irregular, 0],
    ['messages', byMessage, {}, irregular, 0],
    ['values, with a period', byValue, { period: 1 }, steps, 1],
  ])('hears each answer of a partner that it interrupts: %s', async (_, talk, keys, times, lag) => {
    const { scenario, logsOf } = meet([talk, { keys, times, idle }, { times: [], answers: true }]);
    const expected = { ours: [], theirs: [] };
    let [ours, theirs] = [1, 1];
    for (const time of times) {
      expected.theirs.push([expect.closeTo(time, 7), ++ours]);
      theirs = ((theirs * 3 + ours) % 1009) + 1;
      if (time < stop) expected.ours.push([expect.closeTo(time + lag, 7), theirs]);
      ours = (ours * 3 + theirs) % 1009;
    }
    expect(await logsOf((await simulate(await scenario())).events)).toEqual(expected);
  });

  test('gives the same on any placement, and in steps', async () => {
    const { others, scenario, logsOf } = meet(CASES['no period: early grants and equal times'], {
      withPlain: true,
      runs: 4,
    });
    const plain = await others.logs();
    const isolated = await simulate(await scenario({ isolate: true }));
    expect(await logsOf(isolated.events)).toEqual(plain);
    const apart = await scenario();
    apart.models.fed.host = 'first';
    apart.models.other = { plugin: 'ts', module, parameters: { times: steps }, host: 'second' };
    const onWorkers = await simulate(apart, { workers: 2 });
    expect(await logsOf(onWorkers.events)).toEqual(plain);
    expect(onWorkers.events).toEqual(isolated.events);

    for (const times of [steps, [0.1, 6.75, 12]]) {
      const events = [];
      const simulation = await simgate.open(await scenario(), { onEvent: (event) => events.push(event) });
      for (const time of times) await simulation.advanceTo(time);
      await simulation.close();
      expect(await logsOf(events)).toEqual(plain);
      expect(events).toEqual(isolated.events);
    }
  });
});

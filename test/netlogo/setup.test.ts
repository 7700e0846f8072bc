import { join } from 'node:path';
import { expect, test } from 'vitest';
import { behaviorSpace, describeWithNetLogo, plot, runModel } from './support.js';

const told = ({ warnings }) => warnings.map(({ message }) => message);

describeWithNetLogo('setup', () => {
  test('uses parameters of the Code tab, past clear-all and its own initial values', async () => {
    const code = `globals [ herd flock stock ]
      to setup clear-all set herd 10 create-turtles herd + flock set stock 1 set stock 2 reset-ticks end
      to go set herd herd + 1 tick end`;
    const entry = { parameters: { herd: 50, FLOCK: 7, stock: 9 }, outputs: { all: '(list count turtles herd stock)' } };
    const run = await runModel(code, entry, { stop: 1 });
    expect(run.values('all')).toEqual([
      [57, 50, 9],
      [57, 51, 9],
    ]);
    expect(told(run)).toEqual([expect.stringContaining('changed the parameter stock')]);
  });

  test('takes the size of the world and the seed as BehaviorSpace does, and leaves out plots as it does', async () => {
    const code = `to setup clear-all create-turtles 5 [ setxy random-xcor random-ycor ] reset-ticks end
      to go ask turtles [ right random 90 forward 4 ] set-current-plot "stale" tick end`;
    const variables = { 'world-width': 21, 'min-pycor': -2, 'random-seed': -9 };
    const metrics = ['count patches', 'sum [ xcor + ycor ] of turtles'];
    const entry = { plots: false, parameters: variables, outputs: { ...metrics } };
    const run = await runModel(code, entry, { widgets: [plot('stale', 'plot gone')] });
    const sound = await runModel(code, entry, { widgets: [plot('stale', 'plot 1')] });
    const file = join(sound.directory, 'a modèl.nlogo');
    const alone = await behaviorSpace(file, { setup: 'setup', go: 'go', steps: 3, metrics, variables });
    expect(alone[0][0]).toBe(21 * 8);
    metrics.forEach((_, i) => expect(run.values(i)).toEqual(alone.map((row) => row[i])));
    expect(told(run)).toEqual([]);
  });

  test.each([
    [true, 3],
    [false, 0],
  ])('with plots: %s, three ticks run their code %d times', async (plots, count) => {
    const code = 'globals [ drawn ] to setup reset-ticks set drawn 0 end to go tick end';
    const { values } = await runModel(
      code,
      { plots, outputs: { n: 'drawn' } },
      { widgets: [plot('p', 'set drawn drawn + 1')] },
    );
    expect(values('n').at(-1)).toBe(count);
  });

  test.each([
    ['run "random-seed 7"', '', {}, [/setup runs random-seed.*`seed: model`/]],
    ['', 'random-seed ticks', {}, [/go runs random-seed/]],
    ['random-seed 7', '', { seed: 'model' }, []],
    ['with-local-randomness [ random-seed 7 ]', '', {}, []],
  ])('tells if the model replaces its seed: %j, %j, %j', async (setup, go, entry, expected) => {
    const run = await runModel(`to setup ${setup} reset-ticks end to go ${go} tick end`, entry);
    expect(told(run)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test.each([
    [true, [45, 45], []],
    [false, [1, 4], [/rate came at the start.*waitForInputs/, /extra came at the start/]],
  ])('with waitForInputs: %s, inputs at the start make %j turtles', async (waitForInputs, counts, expected) => {
    const code = `globals [ extra price ] to setup clear-all set price 0 populate reset-ticks end
      to populate create-turtles rate + extra end to go tick end`;
    const entry = { waitForInputs, inputs: { more: 'create-turtles value' }, outputs: { n: 'count turtles' } };
    const inputs = [[0, 'rate', 40], [0, 'extra', 2], [0, 'more', 3], ...(waitForInputs ? [] : [[0, 'price', 3]])];
    const run = await runModel(code, entry, { inputs, stop: 1 });
    expect(run.values('n')).toEqual(counts);
    expect(told(run)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });
});

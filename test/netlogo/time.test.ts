import { expect, test } from 'vitest';
import { describeWithNetLogo, runModel } from './support.js';

const told = ({ warnings }) => warnings.map(({ message }) => message);

describeWithNetLogo('a go that stops', () => {
  const SEND = 'set shipped 1 ask turtles [ set sent? true ] set stock stock - 1';

  test.each([
    ['after its work', `${SEND} if stock = 0 [ stop ] tick`],
    ['before its work', `if stock = 0 [ stop ] ${SEND} tick`],
    ['after other work', `set calls calls + 1 if stock = 0 [ stop ] ${SEND} tick`],
  ])('%s sends each event once', async (_, go) => {
    const code = `globals [ stock shipped calls ] breed [ vans van ] vans-own [ sent? ]
      to setup set stock 3 create-vans 1 [ set sent? false ] reset-ticks end
      to go ${go} end
      to-report senders report vans with [ sent? ] end`;
    const outputs = {
      parcel: { reporter: 'shipped', when: 'shipped > 0' },
      van: { reporter: 'count senders', when: 'any? senders' },
    };
    const run = await runModel(code, { onStop: 'end', outputs }, { stop: 6 });
    const events = [1, 2, 3].map((time) => [time, 1]);
    expect([run.of('m.parcel'), run.of('m.van'), told(run)]).toEqual([events, events, []]);
  });

  const QUEUE = `globals [ jobs done ] to setup set jobs 2 reset-ticks end
    to go if jobs = 0 [ stop ] set jobs jobs - 1 set done done + 1 tick end`;

  test.each([
    [10, [expect.stringMatching(/ended early, at 3 s.*`onStop: end`/)]],
    [3, []],
  ])('at 3 s of %d is told if that is early', async (stop, expected) => {
    expect(told(await runModel(QUEUE, {}, { stop }))).toEqual(expected);
  });

  test('is tried again with onStop: continue', async () => {
    const entry = { onStop: 'continue', outputs: { done: 'done' } };
    const run = await runModel(QUEUE, entry, { inputs: [[5, 'jobs', 2]], stop: 10 });
    expect(run.of('m.done')).toEqual([0, 1, 2, 6, 7].map((time, done) => [time, done]));
    expect(told(run)).toEqual([]);
  });
});

describeWithNetLogo("NetLogo's own clock", () => {
  const CODE = 'to setup reset-ticks end to go tick-advance 1 / rate end';
  const inputs = [
    [60, 'rate', 4],
    [80, 'rate', 2],
  ];

  test('moves simulated time with clock: ticks, and go sees the inputs up to its start', async () => {
    const run = await runModel(CODE, { clock: 'ticks', tick: '1min', outputs: { t: 'ticks' } }, { inputs, stop: 160 });
    expect(run.of('m.t')).toEqual([0, 1, 1.25, 1.5, 2, 2.5].map((ticks) => [60 * ticks, ticks]));
    expect(told(run)).toEqual([]);
  });

  test.each([
    [{ tick: 60 }, [expect.stringMatching(/varying amounts.*`clock: ticks`/)]],
    [{ tick: 60, clock: 'go' }, []],
  ])('is told to drift under %j', async (entry, expected) => {
    expect(told(await runModel(CODE, entry, { inputs, stop: 180 }))).toEqual(expected);
  });

  test('that never moves is an error', async () => {
    await expect(runModel(CODE, { clock: 'ticks', go: '__ignore 0' })).rejects.toThrow(/without moving/);
  });
});

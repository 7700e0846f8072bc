import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cli, scratch } from '../support/simgate.js';
import { describeWithNetLogo, isAlive, jvmOf, nlogo, plot, slider } from './support.js';

const HERD = `globals [ births ]
to setup clear-all create-turtles 3 reset-ticks end
to go
  if ticks = 2 [ set births share rate ]
  tick
end
to-report share [ parts ]
  report 1 / parts
end
to wander forward 1 end`;

/** Starts a run whose model has these further lines. The first of them is line 6. */
function start(lines, { code = HERD, file = nlogo(code, [slider('rate', 1)]), stop = 5, rest = [] } = {}) {
  const head = [`stop: ${stop}`, 'models:', '  herd:', '    plugin: netlogo', '    file: herd.nlogo'];
  const scenario = [...head, ...lines.map((line) => `    ${line}`), ...rest].join('\n');
  const cwd = scratch({ 'scenario.yaml': scenario, 'herd.nlogo': file });
  const run = cli(['run', 'scenario.yaml', '--out', 'out'], { cwd });
  onTestFinished(() => void run.child.kill());
  return Object.assign(run, { read: (name) => readFileSync(join(cwd, name), 'utf8') });
}

const sending = (value) => ({
  rest: [
    `  source: { plugin: schedule, events: [{ at: 1, port: out, value: ${value} }] }`,
    'links: [{ from: source.out, to: herd.in }]',
  ],
});

describeWithNetLogo('bad input', () => {
  test.each([
    [['parameters: { rat: 1 }'], {}, /yaml:6.*no global "rat".*Did you mean "rate"/s],
    [['parameters: { rate: high }'], {}, /yaml:6.*cannot set rate.*number/s],
    [['outputs:', '  n: count turtls'], {}, /yaml:7.*outputs\.n: Nothing named TURTLS.*Did you mean "turtles"/s],
    [['inputs:', '  in: set birth value'], {}, /yaml:7.*inputs\.in: .*Did you mean "births"/s],
    [
      ['inputs:', '  in: show value'],
      { code: `turtles-own [ value ] ${HERD}` },
      /yaml:7.*cannot be called "value".*as: n/s,
    ],
    [['go: wander'], {}, /yaml:6.*observer context.*ask turtles/s],
    [[], { code: HERD.replace('  tick', '  tock') }, /yaml:5.*herd\.nlogo:5: Nothing named TOCK/s],
    [[], { code: `extensions [ absent ] ${HERD}` }, /yaml:5.*Can't find extension: absent.*Tools > Extensions/s],
    [[], { code: HERD.replace('to go', 'to go-once') }, /yaml:3.*in the key `go`/s],
    [
      [],
      { file: nlogo(HERD, [slider('rate', 1), plot('Herd', 'plot gone')]) },
      /yaml:5.*in the plot "Herd": Nothing named GONE.*plots: false/s,
    ],
    [['parameters: { world-width: 20 }'], {}, /yaml:6.*cannot have world-width 20.*odd/s],
    [['outputs:', '  t:', '    agents: turtles', '    fields: [who, sise]'], {}, /yaml:9.*SISE.*"size"/s],
    [[], { file: 'no model' }, /yaml:5.*cannot open herd\.nlogo/s],
  ])('case %#, %j, is refused with its line', async (lines, options, message) => {
    const { status, stderr } = await start(lines, options);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\bat (org|simgate|java)\./);
    expect(status).toBe(2);
  });
});

describeWithNetLogo('a failed run', () => {
  test("names the model, the time and NetLogo's line, and keeps the ticks before", async () => {
    const run = start(['parameters: { rate: 0 }', 'outputs: { n: ticks }'], {
      file: nlogo(HERD, [slider('rate', 1)]).replaceAll('\n', '\r\n'),
    });
    const { status, stderr } = await run;
    expect(stderr).toMatch(/"herd" at 3 s: go failed at herd\.nlogo:8: Division by zero.*SHARE.*GO/s);
    expect(status).toBe(1);
    expect(run.read('out/events.csv')).toMatch(/\n2,0,herd,n,2\n$/);
  });

  test.each([
    [['outputs: { n: turtles }'], {}, /outputs\.n: agentset values cannot travel.*\[who\] of/s],
    [['outputs: { n: 1 / births }'], {}, /outputs\.n failed: Division by zero/],
    [['inputs: { in: set births share value }'], sending(0), /inputs\.in failed at herd\.nlogo:8: Division by zero/],
    [['inputs: { in: births }'], sending('[1, .nan]'), /inputs\.in: NetLogo has no number NaN/],
    [['inputs: { in: rate }'], sending('high'), /cannot set rate/],
  ])('%j says what went wrong', async (lines, options, message) => {
    const { status, stderr } = await start(lines, options);
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
  });
});

describeWithNetLogo('killing', () => {
  /** A run whose model is stuck in its third tick. */
  async function stuck() {
    const go = 'go: if ticks = 2 [ file-open "stuck" file-print 1 file-close loop [ wait 0.1 ] ] tick';
    const run = start([go, 'outputs: { n: ticks }']);
    await vi.waitFor(() => run.read('stuck'), { timeout: 110_000, interval: 100 });
    return { run, jvm: jvmOf(run.child.pid) };
  }

  test('the JVM ends the run, names the model and keeps the results', async () => {
    const { run, jvm } = await stuck();
    process.kill(jvm, 'SIGKILL');
    const { status, stderr } = await run;
    expect(stderr).toMatch(/model "herd".*SIGKILL/);
    expect(status).toBe(1);
    expect(run.read('out/events.csv')).toMatch(/\n2,0,herd,n,2\n$/);
    expect(JSON.parse(run.read('out/run.json')).status).toBe('failed');
  });

  test.each(['SIGKILL', 'SIGINT'])('simgate with %s leaves no JVM', async (signal) => {
    const { run, jvm } = await stuck();
    run.child.kill(signal);
    await run;
    await vi.waitFor(() => expect(isAlive(jvm)).toBe(false), { timeout: 30_000, interval: 100 });
  });
});

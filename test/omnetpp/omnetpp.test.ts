import { execFileSync } from 'node:child_process';
import { cpSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { behavesAsASimulator, EVERY_KIND, fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksOmnetpp, omnetpp } from '../support/simulators.js';
import { root } from '../support/tools.js';
import { fixture, warningsOf } from './support.js';

const shop = (config, more) => ({
  plugin: 'omnetpp',
  ini: fixture('shop/omnetpp.ini'),
  sources: fixture('shop'),
  config,
  ...more,
});
const skipped = lacksOmnetpp();

describe.skipIf(skipped)('an OMNeT++ model', () => {
  const clockwork = (settings) => {
    const entries = Object.entries(settings).map(([name, value]) => [`*.work.${name}`, JSON.stringify(value)]);
    return shop('Clock', { parameters: Object.fromEntries(entries) });
  };
  behavesAsASimulator(clockwork);

  it("takes an input at its next time step when the host's tick is finer", async () => {
    const net = shop('Clock', { parameters: { 'simtime-resolution': 'ns' } });
    const { of } = await simulate(fed(net, [[1.2e-9, 'in', 'ping']], { resolution: '1ps', stop: 1 }));
    expect(of('net.clock')).toEqual([[1502e-9, 1502]]);
  });

  it("refuses an input past its clock's range", async () => {
    const scenario = fed(clockwork({}), [['200d', 'in', 'ping']], { stop: '1000d' });
    await expect(simulate(scenario)).rejects.toThrow('cannot count this far');
  });

  it('warns when two models would write the same result files', async () => {
    const warningsWith = async (...folders) => {
      const models = folders.map((folder) => shop('Clock', { parameters: { 'result-dir': folder } }));
      const { summary } = await simulate({ stop: 1, models: { a: models[0], b: models[1] } });
      return summary.warnings.map(({ message }) => message);
    };
    const [one, other] = [scratch(), scratch()];
    expect(await warningsWith(one, one)).toEqual([expect.stringContaining('same OMNeT++ result files as "a"')]);
    expect(await warningsWith(one, other)).toEqual([]);
  });

  it('fails the run when finish() fails', async () => {
    const report = join(scratch(), 'absent/report.txt');
    await expect(simulate(fed(clockwork({ report })))).rejects.toThrow('failed while it finished');
  });
});

describe.skipIf(skipped)('a network joined through its ini file', () => {
  it("gives the same results as on its own, also from the user's own build", { timeout: 600_000 }, async () => {
    const cwd = scratch();
    cpSync(fixture('shop'), cwd, { recursive: true });
    const env = { ...process.env, PATH: `${join(omnetpp.root, 'bin')}:${process.env.PATH}` };
    execFileSync('opp_makemake', ['-o', 'shop'], { cwd, env });
    execFileSync('make', ['MODE=release'], { cwd, env });
    const executable = join(cwd, 'shop');
    const jobs = Array.from({ length: 100 }, (_, i) => [0.037 * (i + 1), 'job', { number: i + 1 }]);

    for (const [seed, build] of [
      [3, {}],
      [4, { sources: [], executable }],
    ]) {
      const log = execFileSync(executable, ['-u', 'Cmdenv', '-c', 'Alone', `--seed-set=${seed}`], { cwd, env });
      const alone = [...String(log).matchAll(/done (\d+) (-?\d+)/g)].map((match) => match.slice(1).map(Number));
      const { of } = await simulate(fed(shop('Coupled', { seed, ...build }), jobs, { resolution: '1ps' }));
      expect(of('net.done').map(([time, job]) => [Math.round(time * 1e12), job.number])).toEqual(alone);
      expect(alone.length).toBeGreaterThan(300);
    }
  });

  it("carries a message's own fields both ways", async () => {
    const net = shop('Coupled', { parameters: { '*.walkIns.interval': '100s' } });
    const { of } = await simulate(fed(net, [[1, 'job', { number: 7, customer: 'a "b" é', work: 0 }]]));
    expect(of('net.done')).toEqual([[1, { name: 'job', number: 7, work: 0, customer: 'a "b" é' }]]);
    await expect(simulate(fed(net, [[1, 'job', { colour: 1 }]]))).rejects.toThrow('Job has no field "colour"');
  });

  it('sets a parameter in its unit', async () => {
    const net = shop('Coupled', { parameters: { '*.walkIns.interval': '1s' } });
    const { of } = await simulate(fed(net, [[1.5, 'interval', 0.5]], { stop: 3.9 }));
    expect(of('net.done').map(([time]) => Math.floor(time * 2) / 2)).toEqual([1, 2, 2.5, 3, 3.5]);
  });

  it('warns of a signal that nothing declares', async () => {
    const { summary } = await simulate(fed(shop('Coupled', { parameters: { '*.jobs.sourceSignal': '"sink.dne"' } })));
    expect(summary.warnings[0].message).toContain('Shop.sink declares no signal "dne"');
  });

  it.each([
    [{ '*.jobs.targetGate': '"sever.in"' }, 'Shop has no submodule "sever"'],
    [{ '*.jobs.targetGate': '"server.out"' }, 'Shop.server.out is no input gate'],
    [{ '*.jobs.targetGate': '""' }, 'inputPort needs a targetGate'],
    [{ network: 'Absent' }, "Network 'Absent' not found"],
  ])('fails with its log for %j', async (parameters, message) => {
    await expect(simulate(fed(shop('Coupled', { parameters })))).rejects.toThrow(message);
  });

  it('refuses a generated header that is out of date', async () => {
    const sources = scratch();
    cpSync(fixture('shop'), sources, { recursive: true });
    writeFileSync(join(sources, 'Job_m.h'), '');
    utimesSync(join(sources, 'Job_m.h'), 0, 0);
    await expect(simulate(fed(shop('Coupled', { sources })))).rejects.toThrow('Job_m.h is older');
  });
});

describe.skipIf(skipped)('gateways on a channel', () => {
  const wire = (parameters = {}) => ({ plugin: 'omnetpp', ini: fixture('wire/omnetpp.ini'), parameters });
  beforeAll(() => simulate(fed(wire())));

  it('deliver at the closed-form time, one packet after another', async () => {
    const inputs = [1, 2].map((value) => [86_000.123456789, 'data', value]);
    const { of } = await simulate(fed(wire(), inputs, { stop: '1d' }));
    // 13 bytes of payload and 30 of headers at 1 µs a byte, and 2 ms on the way.
    expect(inNanoseconds(of('net.data'))).toEqual([1, 2].map((n) => [86_000_125_456_789 + n * 43_000, n]));
  });

  it('carry every kind of value', async () => {
    const inputs = EVERY_KIND.map((value) => [1, 'data', value]);
    expect((await simulate(fed(wire(), inputs))).of('net.data').map(([, value]) => value)).toEqual(EVERY_KIND);
  });

  it('count packets with bit errors, as often as the rate says', async () => {
    const inputs = Array.from({ length: 4000 }, (_, i) => [i / 1000, 'data', i]);
    const { of } = await simulate(fed(wire({ '*.bitErrorRate': 1e-3 }), inputs));
    // Four standard deviations.
    expect(Math.abs(of('net.data').length - 4000 * (1 - 1e-3) ** (8 * 43))).toBeLessThan(115);
    expect(of('net.corrupt').at(-1)[1]).toBe(4000 - of('net.data').length);
  });
});

describe.skipIf(skipped)('the settings of a run', () => {
  const wire = (parameters) => ({ plugin: 'omnetpp', ini: fixture('wire/omnetpp.ini'), parameters });
  const inFolder = (files, more) => ({ plugin: 'omnetpp', ini: join(scratch(files), 'omnetpp.ini'), ...more });
  const LINE = `network Line {
    parameters: double unused = default(0);
    submodules: a: simgate.Gateway { inputPort = "v"; } b: simgate.Gateway { outputPort = "v"; }
    connections allowunconnected: a.out --> wire: ned.DelayChannel { delay = uniform(1ms, 100ms); } --> b.in;
  }`;
  const line = (lines, more) => inFolder({ 'a.ned': LINE, 'omnetpp.ini': `[General]\nnetwork = Line\n${lines}` }, more);

  it.each([
    ['repeat = 2', [0, 1, 2, 3]],
    ['repeat = 2\nseed-set = ${repetition}', [0, 1, 0, 1]],
    ['repeat = 2\nseed-set = 2 * ${repetition} + 1', [0, 1, 0, 1]],
  ])('give runs the same seed exactly if they share one alone: %j', async (lines, firstWithSeed) => {
    const arrivals = [];
    for (const run of [0, 1, 2, 3]) {
      const { of } = await simulate(fed(line(`${lines}\n*.unused = \${1, 2}`, { run }), [[1, 'v', 1]]));
      arrivals.push(of('net.v')[0][0]);
    }
    expect(arrivals.map((time) => arrivals.indexOf(time))).toEqual(firstWithSeed);
  });

  it('may make a channel the target of an input', async () => {
    const lines = '*.simgateGateways = "c"\n*.c.inputPort = "down"\n*.c.targetParameter = "a.out.wire.disabled"';
    const inputs = [...[1, 3, 5].map((time) => [time, 'v', time]), [2, 'down', true], [4, 'down', false]];
    expect((await simulate(fed(line(lines), inputs))).of('net.v').map(([, value]) => value)).toEqual([1, 5]);
  });

  it('are told if they have no effect', async () => {
    const parameters = { '*.bitErrorRate': 0, '*.bitErorRate': 0, '*.near.headerLength': '1B', 'cpu-time-limit': '1s' };
    expect(warningsOf(await simulate(fed(wire(parameters)))).sort()).toEqual([
      expect.stringContaining('cpu-time-limit has no effect'),
      expect.stringContaining('"*.bitErorRate" had no effect'),
      expect.stringContaining('"*.near.headerLength" had no effect'),
    ]);
  });

  it.each([
    ['a NED syntax error', { 'b.ned': 'network {' }, '', {}, /Syntax error.*b\.ned/is],
    ['an unknown NED type', { 'b.ned': 'simple B extends Absent {}' }, '', {}, /Absent/],
    ['an ini syntax error', {}, 'nonsense', {}, /omnetpp\.ini.*3/s],
    ['an unknown option', {}, 'sim-time-limt = 1s', {}, /sim-time-limt/],
    ['a value of the wrong type', {}, '*.unused = "text"', {}, /unused/],
    ['an unknown section', {}, '', { config: 'Absent' }, /Absent/],
    ['a run that is not there', {}, '', { run: 4 }, /4/],
  ])('end with status 2 for %s', async (_, files, lines, keys, message) => {
    const scenario = JSON.stringify(fed({ plugin: 'omnetpp', ...keys }));
    const ini = `[General]\nnetwork = Line\n${lines}\n`;
    const cwd = scratch({ 'a.ned': LINE, 'omnetpp.ini': ini, 'scenario.json': scenario, ...files });
    expect(await cli(['run', 'scenario.json'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  it('may hold a copy of Gateway.ned, with which a type that extends it runs alone', async () => {
    const cwd = scratch({
      'a.ned': 'simple Coupler extends simgate.Gateway {} network Empty {}',
      'omnetpp.ini': '[General]\nnetwork = Empty',
    });
    cpSync(join(root, 'plugins/omnetpp/ned'), cwd, { recursive: true });
    expect(String(execFileSync(omnetpp.runner, ['-u', 'Cmdenv'], { cwd }))).toContain('No more events');
    const { summary } = await simulate(fed({ plugin: 'omnetpp', ini: join(cwd, 'omnetpp.ini') }));
    expect(summary).toMatchObject({ status: 'done', warnings: [] });
  });
});

describe('finding OMNeT++', () => {
  const run = (env) => {
    const cwd = scratch({ 'scenario.yaml': 'stop: 1\nmodels: { net: { plugin: omnetpp } }', 'omnetpp.ini': '' });
    return cli(['run', 'scenario.yaml'], { cwd, env });
  };

  it('says what to install and what to set', async () => {
    const { status, stderr } = await run({ OMNETPP_ROOT: '', PATH: scratch() });
    expect(status).toBe(2);
    expect(stderr).toMatch(/OMNeT\+\+ was not found.*Install OMNeT\+\+ 6.*OMNETPP_ROOT/s);
  });

  it('refuses a folder with no build, or another version', async () => {
    expect((await run({ OMNETPP_ROOT: scratch() })).stderr).toContain('holds no built OMNeT++');
    const old = scratch({ 'bin/opp_run': '', 'include/omnetpp.h': '', Version: 'omnetpp-5.7' });
    expect((await run({ OMNETPP_ROOT: old })).stderr).toContain('holds OMNeT++ 5, not 6');
  });
});

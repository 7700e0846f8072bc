import { execFileSync, spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { atomic } from 'simgate';
import { describe, expect, test } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root, toolsPython } from '../support/tools.js';

const fixture = (name) => join(root, 'test/tools/pandapower', name);

// Powers in kW. The third step changes nothing.
const STEPS = [
  { a: 2, pv: 0, tap: 0 },
  { a: 9.5, pv: 20, tap: 0 },
  { a: 9.5, pv: 20, tap: 0 },
  { a: 1, pv: 30, tap: 1 },
];
const kilowatts = { type: 'number', unit: 'kW' };
const Profile = atomic({
  outputs: { a: kilowatts, pv: kilowatts, tap: 'number' },
  state: { next: 0 },
  timeAdvance: ({ next }) => (next < STEPS.length ? Math.sign(next) * 60 : Infinity),
  output: ({ next }, { emit }) => Object.entries(STEPS[next]).forEach(([port, value]) => emit(port, value)),
  internal: (state) => void state.next++,
});
const relay = (inputs, outputs, answer) =>
  atomic({ inputs, outputs, external: (_, { x }, { emit }) => emit('y', answer(x.at(-1))) });

const isAbsent = lacks(hasPythonPackage('pandapower', toolsPython), 'pandapower');

describe.skipIf(isAbsent)('plugin: pandapower', { timeout: 600_000 }, () => {
  test('a feeder equals a plain loop, and with a droop in a same-time loop it finds the root', async () => {
    const file = join(scratch(), 'mein Netz é.json');
    const input = JSON.stringify(STEPS);
    const rows = JSON.parse(execFileSync(toolsPython, [fixture('plain_loop.py'), file], { input, encoding: 'utf8' }));
    const names = Object.keys(rows[0]).slice(1);
    const grid = { plugin: 'pandapower', python: toolsPython, file, parameters: { 'ext_grid[0].vm_pu': 1.02 } };
    const { of, summary } = await simulate({
      stop: 200,
      models: {
        profile: { plugin: Profile },
        // Its value comes a microstep after the others, and still there is one solve.
        inverter: { plugin: relay({ x: kilowatts }, { y: kilowatts }, (p) => p) },
        droop: { plugin: relay({ x: 'number' }, { y: { type: 'number', unit: 'kvar' } }, (v) => -200 * (v - 1)) },
        plain: grid,
        looped: grid,
      },
      links: [
        { from: 'profile.pv', to: 'inverter.x' },
        ...['plain', 'looped'].flatMap((name) => [
          { from: 'profile.a', to: `${name}.load.House A.p_mw` },
          { from: 'inverter.y', to: `${name}.sgen.pv.p_mw` },
          { from: 'profile.tap', to: `${name}.trafo.station.tap_pos` },
        ]),
        { from: 'looped.bus[12].vm_pu', to: 'droop.x' },
        { from: 'droop.y', to: 'looped.sgen[0].q_mvar' },
      ],
      record: [...names.map((name) => `plain.${name}`), 'looped.bus[12].vm_pu'],
    });
    for (const name of names) expect(of(`plain.${name}`), name).toEqual([0, 1, 3].map((i) => [60 * i, rows[i][name]]));
    const settled = new Map(of('looped.bus[12].vm_pu'));
    for (const i of [0, 1, 3]) expect(settled.get(60 * i)).toBeCloseTo(rows[i].withDroop, 8);
    expect(summary.warnings).toEqual([]);
  });

  const overloaded = (keys) =>
    scratch({
      's.yaml': `stop: 100
models:
  demand: { plugin: schedule, events: [{ at: 90, port: p, value: 4 }] }
  grid: { plugin: pandapower, file: ${JSON.stringify(fixture('feeder.py'))}, ${keys} }
links: [{ from: demand.p, to: grid.load.House A.p_mw }]`,
    });
  const env = { SIMGATE_PYTHON: toolsPython };

  test('a flow that does not converge ends the run, with its time and the rows before it', async () => {
    const { status, stdout, stderr } = await cli(['run', 's.yaml'], { cwd: overloaded(''), env });
    expect(stderr).toContain('model "grid" at 90 s: the power flow does not converge with load.House A.p_mw = 4 ');
    expect(stdout).toContain(',grid,bus.MV.vm_pu,1\n');
    expect(status).toBe(1);
  });

  test('with onDivergence: continue it is a warning, and --set reaches the network', async () => {
    const words = ['run', 's.yaml', '--set', 'grid.ext_grid[0].vm_pu=1.03'];
    const { status, stdout, stderr } = await cli(words, { cwd: overloaded('onDivergence: continue'), env });
    expect(stderr).toMatch(/^warning: .*did not converge.* at 90 s\n$/);
    expect(stdout).toMatch(/grid,bus.MV.vm_pu,1.03\n[^]*\n90,\d,grid,converged,false\n$/);
    expect(status).toBe(0);
  });

  test('formats, calculations, options, warnings and refusals', () => {
    const PYTHONPATH = ['plugins/sdk/python', 'plugins/pandapower'].map((path) => join(root, path)).join(delimiter);
    const { status, stderr } = spawnSync(toolsPython, [fixture('cases.py')], { env: { ...process.env, PYTHONPATH } });
    expect(status, String(stderr)).toBe(0);
  });
});

test.each([
  [{ file: 'net.p' }, /is a pickle[^]*trustPickle: true/],
  [{ file: 'net.raw' }, /no known format/],
  [{ file: 'absent.json' }, /there is no file absent.json/],
  [{}, /either file or network/],
  [{ network: 'case9', python }, /lacks pandapower[^]*-m pip install pandapower/],
])('plugin: pandapower refuses %j', async (keys, message) => {
  const scenario = JSON.stringify({ stop: 1, models: { grid: { plugin: 'pandapower', ...keys } } });
  const cwd = scratch({ 's.json': scenario, 'net.p': '', 'net.raw': '' });
  const { status, stderr } = await cli(['check', 's.json'], { cwd });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

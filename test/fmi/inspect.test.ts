import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openFmu } from '../../src/fmi/instance/open.js';
import { testReplay } from '../../src/fmi/instance/replay.js';
import { cli, scratch } from '../support/simgate.js';
import { decayFmu, fixture, probeFmu, testHost, vectorFmu, writeFmu } from './fixtures.js';

describe('simgate inspect', () => {
  test('shows capabilities, platforms and variables, with no need for a binary', async () => {
    const xml = fixture('vector3.xml').replace('Where it is', 'Where&#10;it&#155;is');
    const { status, stdout } = await cli([
      'inspect',
      writeFmu({ 'modelDescription.xml': xml, 'binaries/x86_64-windows/vector.dll': '' }),
    ]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Platforms +x86_64-windows \(this machine needs Wine for it\)$/m);
    expect(stdout).toMatch(/^Co-simulation +yes: saved state, variable step size, event mode, early return$/m);
    expect(stdout).toMatch(/^ +position +Float64\[2\] +continuous += 0 +km +Where it is \(alias of x\)$/m);
    expect(stdout).toMatch(/^ +Enumeration .*\(-1 low, 7 very high\)$/m);
  });

  test('prints JSON', async () => {
    const facts = JSON.parse((await cli(['inspect', vectorFmu(), '--json', '--test-state'])).stdout);
    expect(facts).toMatchObject({
      fmiVersion: 3,
      hasBinaryForThisPlatform: true,
      stateTest: { verdict: 'exact', steps: 2 },
    });
    expect(facts.variables.find(({ name }) => name === 'rate')).toMatchObject({ shape: [2], start: [1, 2] });
  });

  test('refuses what is no FMU', async () => {
    const { status, stderr } = await cli(['inspect', 'a.fmu'], { cwd: scratch({ 'a.fmu': 'text' }) });
    expect([status, stderr]).toEqual([2, 'error: a.fmu is not a ZIP archive\n']);
  });

  test.each([
    ['a crash', 'abort()', [], /Saved state: broken: .*crashed \(SIGABRT\)/s],
    ['a hang', 'for (;;) sleep(1)', ['--timeout', '1'], /Saved state: broken: the FMU hangs/],
  ])('reports %s after a restore, and leaves nothing', async (_, code, flags, verdict) => {
    const TMPDIR = scratch();
    const path = probeFmu({ prelude: `#define ON_RESTORE ${code}` });
    const { status, stdout } = await cli(['inspect', path, '--test-state', ...flags], { env: { TMPDIR } });
    expect([status, readdirSync(TMPDIR)]).toEqual([1, []]);
    expect(stdout).toMatch(verdict);
  });
});

describe('the save-and-replay test finds a state', () => {
  const replay = async (path) => testReplay(await openFmu(path, testHost()));

  test.each([
    ['exact', { step: '*probe += 1' }],
    ['incomplete', { prelude: 'int steps;', step: '*probe = ++steps' }],
    ['incomplete', { prelude: 'double sum;', step: '*probe = sum += m->state.real[U]' }],
    ['close', { prelude: 'int steps;', step: '*probe = 1 + 1e-6 * ++steps' }],
    ['failed', { prelude: '#define ON_RESTORE return fmi2Error' }],
    ['failed', { prelude: '#define NO_STATE_FUNCTIONS' }],
    ['untested', { step: 'return fmi2Error' }],
  ])('%s with %j', async (verdict, quirk) => {
    const variable = ['incomplete', 'close'].includes(verdict) ? { variable: 'probe' } : {};
    expect(await replay(probeFmu(quirk))).toMatchObject({ verdict, ...variable });
  });

  test('untested where the FMU offers none', async () => {
    expect(await replay(decayFmu('cs'))).toEqual({ verdict: 'untested', reason: 'the FMU does not offer it' });
  });
});

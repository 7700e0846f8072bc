import { describe, expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { fixed, FULL, input, parameter, PLAIN, scenarioOf, source, state, worst } from './cases.js';

/** x' = b u - a x, slowly. `thread` took its last long step. From t = 0.5 it has a `fault`. */
const slowLag = ({ stepSize, ...coSimulation }) =>
  inlineFmu(
    'slow',
    {
      strict: true,
      coSimulation,
      solverStep: 1e-3,
      experiment: stepSize && { stepSize },
      variables: { u: input(), a: parameter(1), b: parameter(1), fault: parameter(0), x: state(), thread: {} },
      dependencies: { x: ['x'], 'der(x)': ['x', 'u'] },
    },
    `#include <pthread.h>
    #include <unistd.h>
    static double thread;
    bool accept_step(Model *m, double size) {
      if (size < 1e-3) return true;
      usleep(1000);
      thread = (double)pthread_self();
      if (m->time > 0.49 && m->fault == 2) *(volatile int *)0 = 0;
      return m->time < 0.49 || m->fault != 1;
    }
    void compute(Model *m) { m->der_x = m->b * m->u - m->a * m->x; m->thread = thread; }`,
  );

const RATES = [1, 2, 3, 4];
const names = RATES.map((rate) => `m${rate}`);

/** Each lag follows a ramp. In a cycle, they follow a hub that follows their sum. */
function fan(capabilities, { entry = {}, isCycle = false, coupling = 'auto' } = {}) {
  const file = slowLag(capabilities);
  const lags = RATES.map((a, i) => [names[i], { file, parameters: { a }, ...(i === 2 && entry) }]);
  const hub = isCycle ? { file: slowLag(FULL), parameters: { x: 1, b: -1 } } : source('t', FULL);
  const links = names.map((name) => `hub.${isCycle ? 'x' : 'y'} > ${name}.u`);
  if (isCycle) links.push(['m{1..4}.x > hub.u', { combine: 'sum' }]);
  const models = { hub, ...Object.fromEntries(lags) };
  return scenarioOf(models, links, { step: 0.05 }, { stop: 1, coupling, record: ['m{1..4}.x', 'm{1..4}.thread'] });
}

const quiet = { onWarning() {}, onLog() {} };
const statesOf = ({ of }) => names.map((name) => of(`${name}.x`));
const threadsOf = ({ of }) => new Set(names.flatMap((name) => of(`${name}.thread`).map(([, id]) => id || [])).flat());

describe('the FMUs of a system step side by side under --workers', () => {
  test('and follow the closed form', async () => {
    const result = await simulate(fan(FULL), { workers: 2 });
    expect(threadsOf(result).size).toBeGreaterThan(1);
    RATES.forEach((a, i) => {
      expect(worst(statesOf(result)[i], (x, t) => x - (t / a + Math.expm1(-a * t) / a ** 2))).toBeLessThan(1e-6);
    });
  });

  test.each([
    ['as leaders', PLAIN, {}],
    ['with fixed steps', fixed(0.05), {}],
    ['in a cycle', PLAIN, { isCycle: true }],
    ['in a cycle with fixed steps', fixed(0.05), { isCycle: true }],
    ['under a tolerance', FULL, { isCycle: true, coupling: { tolerance: 1e-4 } }],
    ['around a state event', FULL, { isCycle: true, entry: { events: [{ when: 'x >= 0.1', emit: { hit: 'x' } }] } }],
    ['with one isolated', PLAIN, { entry: { isolate: true } }],
  ])('with the bytes of one thread, %s', async (_, capabilities, settings) => {
    const [one, three] = [
      await simulate(fan(capabilities, settings), quiet),
      await simulate(fan(capabilities, settings), { ...quiet, workers: 3 }),
    ];
    expect(statesOf(three)).toEqual(statesOf(one));
    expect(three.summary.warnings).toEqual(one.summary.warnings);
    expect(threadsOf(three).size).toBeGreaterThan(threadsOf(one).size);
  });

  test.each([
    [1, /model "m3".*discarded the step/],
    [2, /"m3".*crashed \(SIGSEGV\) at t = 0\.5/],
  ])('and the one that fails is named (%i)', async (fault, message) => {
    const cwd = scratch({ 's.json': JSON.stringify(fan(PLAIN, { entry: { parameters: { fault } } })) });
    const { status, stderr } = await cli(['run', 's.json', '--workers', '4'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });

  test('but not in a chain, which is told', async () => {
    const logs = [];
    const models = { a: source('t'), b: slowLag(PLAIN), c: slowLag(PLAIN) };
    const chain = scenarioOf(models, ['a.y > b.u', 'b.x > c.u'], { step: 0.1 }, { stop: 0.2 });
    await simulate(chain, { ...quiet, workers: 2, onLog: (line) => logs.push(line) });
    expect(logs).toEqual([expect.stringContaining('stays on one thread')]);
  });
});

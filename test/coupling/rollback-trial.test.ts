import { expect, test } from 'vitest';
import { probeFmu } from '../fmi/fixtures.js';
import { simulate } from '../support/simgate.js';
import { lag, SAVING, scenarioOf, worst } from './cases.js';

/** y' = u and x' = -y, from y = 1: so y = cos t. */
async function oscillate(quirk) {
  const models = {
    probe: { file: probeFmu(quirk), parameters: { x0: 1 } },
    v: { file: lag(SAVING), parameters: { b: -1 } },
  };
  const rest = { stop: 4, record: ['probe.y'], coupling: { tolerance: 1e-5 } };
  const scenario = scenarioOf(models, ['probe.y > v.u', 'v.x > probe.u'], { step: 0.5 }, rest);
  const { of, summary } = await simulate(scenario, { onWarning() {} });
  return { error: worst(of('probe.y'), (y, time) => y - Math.cos(time)), warnings: summary.warnings };
}

test('an FMU that takes the announcement of a rollback for an order to repeat its step is still right', async () => {
  const prelude = `double before;
    #define BEFORE_STEP if (no_rollback) before = m->state.real[Y]; else m->state.real[Y] = before`;
  const { error, warnings } = await oscillate({ prelude });
  expect(error).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
});

test('a saved state that leaves something out is told', async () => {
  const prelude = `double y = 1;
    #define BEFORE_STEP m->state.real[Y] = y`;
  const { warnings } = await oscillate({ prelude, step: 'y = m->state.real[Y]' });
  expect(warnings[0]).toMatchObject({
    model: 'probe',
    message: expect.stringMatching(/incomplete: "y".*rollback: snapshot/),
  });
});

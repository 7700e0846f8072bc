import fc from 'fast-check';
import { expect, test } from 'vitest';
import { simulate } from '../../support/simgate.js';
import { plans, scenarioOf } from './scenarios.js';

/** Random links may form a loop that these FMUs give no means to solve. It is refused, and proves nothing. */
function skipUnsolvable(error) {
  fc.pre(!/^(?!.*forbidden).*the algebraic loop/s.test(error.message));
  throw error;
}

const PLAIN = { version: 3, lacks: ['events'], feed: 0, events: [], inputs: [] };

/** Too rare for the seed to meet: a model-exchange FMU ends at an event, and its system goes on. */
const ENDS_IN_A_SYSTEM = {
  models: [
    { ...PLAIN, interface: 'me', step: 1 / 3, period: 0.37, end: 0.55 },
    { ...PLAIN, interface: 'cs', step: 0.1, u: [0, 'y'] },
  ],
};

test('no scenario makes a call that the standard forbids', { timeout: 600_000 }, async () => {
  const property = fc.asyncProperty(plans, async (plan) => {
    const { summary, of } = await simulate(scenarioOf(plan), { onWarning() {} }).catch(skipUnsolvable);
    // A refusal on closing is only a warning.
    expect(JSON.stringify(summary.warnings)).not.toContain('forbidden');
    plan.models.forEach((_, index) => expect(of(`m${index}.x`).at(-1)[0]).toBeGreaterThan(0.5));
  });
  await fc.assert(property, { seed: 1, numRuns: 200, examples: [[ENDS_IN_A_SYSTEM]] });
});

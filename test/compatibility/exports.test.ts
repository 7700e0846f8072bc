import * as simgate from 'simgate';
import { expect, test } from 'vitest';

// Programs depend on each of these. One may be added, deliberately and with its docs; none may go.
test('the package exports what the manual teaches, and no more', () => {
  expect(Object.keys(simgate).sort()).toEqual([
    ...['InputError', 'RunError', 'atomic', 'check', 'definePlugin', 'group', 'hybrid'],
    ...['open', 'polynomial', 'port', 'run', 'scenario', 'settled', 'stepped', 'suggest'],
  ]);
});

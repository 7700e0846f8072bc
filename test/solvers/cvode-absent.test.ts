import { expect, test, vi } from 'vitest';
import { prepareSolver } from '../../src/solvers/index.js';

vi.mock('../../src/platform/addon.js', () => ({ loadAddon: async () => undefined }));

test('asking for cvode where SUNDIALS is absent says how to get it', async () => {
  await expect(prepareSolver({ solver: 'cvode' })).rejects.toMatchObject({
    name: 'InputError',
    key: ['solver'],
    hint: expect.stringContaining('apt install libsundials-dev'),
  });
  await expect(prepareSolver({})).resolves.toBeUndefined();
});

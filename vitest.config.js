import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  // `simgate` is the built package, as users get it; unit tests import the sources by path.
  resolve: { alias: { simgate: fileURLToPath(new URL('dist/index.js', import.meta.url)) } },
  test: {
    include: [mode === 'package' ? 'test/package/*.test.ts' : 'test/!(package)/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    // Many tests wait for other processes, so one worker would leave a small machine half idle.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
}));

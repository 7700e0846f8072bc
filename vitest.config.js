import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Each slow suite is a folder of test/, and a mode and an npm script of the same name.
const SLOW_SUITES = ['package', 'networks', 'tools', 'platforms'];

export default defineConfig(({ mode }) => ({
  // `simgate` is the built package, as users get it; unit tests import the sources by path.
  resolve: { alias: { simgate: fileURLToPath(new URL('dist/index.js', import.meta.url)) } },
  test: {
    include: [`test/${SLOW_SUITES.includes(mode) ? mode : `!(${SLOW_SUITES.join('|')})`}/**/*.test.ts`],
    // Wine's prefix there has a link to the root of the file system.
    exclude: ['test/build/**'],
    server: { deps: { external: [/\/dist\//] } },
    // Many tests wait for other processes, so one worker would leave a small machine half idle.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 600_000,
  },
}));

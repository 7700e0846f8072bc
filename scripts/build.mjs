// Bundles the TypeScript sources into dist/. With --types, also writes the declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const list = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

const entries = [
  ['index', 'src/index.ts'],
  ['cli', 'src/cli/main.ts'],
  ['isolated', 'src/run/isolated-main.ts'],
  ['worker', 'src/run/worker-main.ts'],
  ['nats-station', 'src/transport/nats/station-main.ts'],
  ['flusher', 'src/results/flusher-main.ts'],
  ['sweep-worker', 'src/sweep/worker-main.ts'],
  ['python-bridge', 'src/python/bridge-main.ts'],
  ['ssp-outputs', 'src/scenario/ssp/system-outputs.ts'],
  ['ssp-mapping', 'src/scenario/ssp/mapping.ts'],
  ...list('src/cli/commands').map((file) => [`commands/${basename(file, '.ts')}`, `src/cli/commands/${file}`]),
  ...list('plugins').map((name) => [`plugins/${name}`, `plugins/${name}/index.ts`]),
].filter(([, source]) => existsSync(source));

for (const name of list('dist')) if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });
await build({
  entryPoints: Object.fromEntries(entries),
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  // Bundling turns constants into variables. This inlines them, but only in files that import nothing.
  minifySyntax: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
if (existsSync('dist/cli.js')) chmodSync('dist/cli.js', 0o755);

await build({
  entryPoints: { 'report-page': 'src/results/report/page/main.ts', 'live-page': 'src/live/page.ts' },
  outdir: 'dist',
  bundle: true,
  minify: true,
});

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}

// Bundles the TypeScript sources into dist/. With --types, also writes the declarations.
// src/platform/bundle-loader.ts says why they become one script.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const list = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

/** Each gets a small module of its name in dist/, to be run or imported. */
const entries = {
  index: 'src/index.ts',
  cli: 'src/cli/main.ts',
  isolated: 'src/run/isolated-main.ts',
  worker: 'src/run/worker-main.ts',
  'nats-station': 'src/transport/nats/station-main.ts',
  'sweep-worker': 'src/sweep/worker-main.ts',
  'python-bridge': 'src/python/bridge-main.ts',
  'ssp-outputs': 'src/scenario/ssp/system-outputs.ts',
  'ssp-mapping': 'src/scenario/ssp/mapping.ts',
};
const parts = [
  ...Object.entries(entries),
  ...list('src/cli/commands').map((file) => [`commands/${basename(file, '.ts')}`, `src/cli/commands/${file}`]),
  ...list('plugins').map((name) => [`plugins/${name}`, `plugins/${name}/index.ts`]),
].filter(([, source]) => existsSync(source));

const forNode = { bundle: true, platform: 'node', target: 'node20', metafile: true };

async function buildBundle() {
  const result = await build({
    ...forNode,
    stdin: {
      contents: `module.exports = {${parts.map(([name, source]) => `'${name}': () => require('./${source}')`)}};`,
      resolveDir: '.',
    },
    outfile: 'dist/simgate.cjs',
    format: 'cjs',
    // They are large and seldom needed, or read files of their own.
    external: ['@nats-io/*', 'acorn', 'fflate', 'iconv-lite', 'jiti', 'read-excel-file'],
    banner: { js: "'use strict';" },
    define: { 'import.meta.url': '__url' },
    supported: { 'dynamic-import': false },
    // Bundling turns constants into variables. This inlines them, but only in files that import nothing.
    minifySyntax: true,
    write: false,
  });
  // esbuild leaves them in regular expressions, and a single one makes V8 take two bytes for every character.
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync('dist/simgate.cjs', result.outputFiles[0].text.replace(/[\u0080-\uffff]/g, escape));
  return result;
}

function buildLoader() {
  const digest = createHash('sha256').update(readFileSync('dist/simgate.cjs')).digest('hex');
  return build({
    ...forNode,
    entryPoints: ['src/platform/bundle-loader.ts'],
    outfile: 'dist/loader.cjs',
    format: 'cjs',
    define: { BUNDLE_DIGEST: JSON.stringify(digest) },
  });
}

async function writeEntries() {
  const { metafile } = await build({
    ...forNode,
    entryPoints: entries,
    outdir: 'dist',
    format: 'esm',
    packages: 'external',
    write: false,
  });
  for (const name of Object.keys(entries)) {
    const { exports } = metafile.outputs[`dist/${name}.js`];
    const lines = [
      '#!/usr/bin/env node',
      "import { createRequire } from 'node:module';",
      `const part = createRequire(import.meta.url)('./loader.cjs').loadPart('${name}');`,
      ...exports.map((key) => `export ${key === 'default' ? key : `const ${key} =`} part.${key};`),
    ];
    writeFileSync(`dist/${name}.js`, `${lines.join('\n')}\n`);
  }
  chmodSync('dist/cli.js', 0o755);
}

function writeLicences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  writeFileSync('dist/bundled-licences.txt', texts.join(`\n${'-'.repeat(80)}\n`));
}

mkdirSync('dist', { recursive: true });
for (const name of list('dist')) if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });
const bundled = await Promise.all([
  buildBundle(),
  build({
    entryPoints: { 'report-page': 'src/results/report/page/main.ts', 'live-page': 'src/live/page.ts' },
    outdir: 'dist',
    bundle: true,
    minify: true,
    metafile: true,
  }),
  // Apart, since it starts beside every run but the shortest and needs next to nothing.
  build({ ...forNode, entryPoints: ['src/results/flusher-main.ts'], outfile: 'dist/flusher.js', format: 'esm' }),
]);
await Promise.all([buildLoader(), writeEntries()]);
writeLicences(bundled);

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}

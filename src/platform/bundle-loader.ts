// Runs dist/simgate.cjs, which holds all of simgate as parts that are evaluated when first asked for. Finding and
// compiling hundreds of modules took most of a short run. One script is one file, and V8 can cache its compiled code.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheRoot } from './cache-root.js';

type Exports = Record<string, unknown>;

/** Set by scripts/build.mjs. */
declare const BUNDLE_DIGEST: string;

interface CachedCode {
  /** The parts that had run when it was saved. It has the functions that they called. */
  parts: string[];
  code: Buffer;
}

const bundleFile = join(__dirname, 'simgate.cjs');
const cacheFile = join(cacheRoot(), 'code', `${process.version}-${process.arch}-${crc32(bundleFile).toString(16)}`);

/** V8 trusts what it is given, so the bundle and the bytes are checked here. */
function readCache(): CachedCode | undefined {
  try {
    const bytes = readFileSync(cacheFile);
    const end = bytes.indexOf('\n');
    const { digest, checksum, parts } = JSON.parse(bytes.toString('utf8', 0, end));
    const code = bytes.subarray(end + 1);
    return digest === BUNDLE_DIGEST && checksum === crc32(code) ? { parts, code } : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(): void {
  const draft = `${cacheFile}-${process.pid}-${process.hrtime.bigint()}`;
  try {
    const code = script.createCachedData();
    const header = JSON.stringify({ digest: BUNDLE_DIGEST, checksum: crc32(code), parts: [...covered] });
    mkdirSync(dirname(cacheFile), { recursive: true, mode: 0o700 });
    writeFileSync(draft, Buffer.concat([Buffer.from(`${header}\n`), code]));
    renameSync(draft, cacheFile);
  } catch {
    // Without a cache, simgate only starts more slowly.
    if (existsSync(draft)) rmSync(draft, { force: true });
  }
}

const cached = readCache();
const source = `(function (module, require, __url) { ${readFileSync(bundleFile, 'utf8')}\n})`;
const script = new Script(source, { filename: bundleFile, cachedData: cached?.code });
const covered = new Set(script.cachedDataRejected ? [] : cached?.parts);
const loaded = { exports: {} as Record<string, () => Exports> };
script.runInThisContext()(loaded, require, pathToFileURL(bundleFile).href);
let willWrite = false;

/** The names of the parts in a folder: `plugins` or `commands`. */
export function partsIn(folder: string): string[] {
  const names = Object.keys(loaded.exports).filter((name) => name.startsWith(`${folder}/`));
  return names.map((name) => name.slice(folder.length + 1));
}

export function loadPart(name: string): Exports {
  if (!covered.has(name) && !willWrite) process.once('exit', writeCache);
  willWrite ||= !covered.has(name);
  covered.add(name);
  return loaded.exports[name]();
}

/** A script with cached code cannot call `import` itself. */
export const importModule = (specifier: string): Promise<unknown> => import(specifier);

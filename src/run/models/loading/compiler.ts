import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { createJiti, type Jiti } from 'jiti';
import { cacheRoot } from '../../../platform/cache-root.js';

/** A file as a function. Each call evaluates it anew, and all calls share the compiled code. */
export interface Compiled {
  /** Takes what the file sees as `globalThis`. */
  bind(global: object): (this: unknown, ...scope: unknown[]) => unknown;
  /** It was CommonJS as written. */
  isRaw: boolean;
  bytes: number;
}

const SCOPE = 'exports, require, module, __filename, __dirname, jitiImport, jitiESMResolve';
const SCRIPT = /^\.(c|m)?(j|t)sx?$/;

/** Finds and compiles users' TypeScript and JavaScript, each file once. */
export class Compiler {
  private readonly jiti: Jiti;
  private readonly compiled = new Map<string, Compiled>();
  private readonly resolved = new Map<string, string>();
  private readonly resolvers = new Map<string, Jiti>();

  /** Wherever a file lies, it can import `simgate`. */
  constructor(readonly simgate: object) {
    this.jiti = createJiti(import.meta.url, {
      moduleCache: false,
      interopDefault: false,
      fsCache: join(cacheRoot(), 'typescript'),
      virtualModules: { simgate },
    });
  }

  /** Whether `compile` takes it. */
  isCopyable(file: string): boolean {
    return SCRIPT.test(extname(file)) || file.endsWith('.json');
  }

  /** The file that an import, or else a require, in `from` would load. */
  resolve(specifier: string, from: string, isImport: boolean): string {
    const key = `${isImport}\0${from}\0${specifier}`;
    if (!this.resolved.has(key)) {
      if (!this.resolvers.has(from)) this.resolvers.set(from, createJiti(from, { fsCache: false }));
      const resolver = this.resolvers.get(from)!;
      const found = isImport ? resolver.esmResolve(specifier) : resolver.resolve(specifier);
      this.resolved.set(key, found.startsWith('file:') ? fileURLToPath(found) : found);
    }
    return this.resolved.get(key)!;
  }

  compile(file: string, isAsync: boolean): Compiled {
    const key = `${isAsync}\0${file}`;
    if (!this.compiled.has(key)) this.compiled.set(key, this.compileAnew(file, isAsync));
    return this.compiled.get(key)!;
  }

  /** As Node itself loads it: once for the whole thread. */
  loadOnce(file: string, isImport: boolean): unknown {
    return isImport && extname(file) !== '.node' ? this.jiti.import(pathToFileURL(file).href) : this.jiti(file);
  }

  private compileAnew(file: string, isAsync: boolean): Compiled {
    const source = readFileSync(file, 'utf8')
      .replace(/^\uFEFF/, '')
      .replace(/^#!/, '//');
    const wrap = (code: string, isRaw: boolean): Compiled => {
      const body = `${isAsync && !isRaw ? 'async ' : ''}function (${SCOPE}) { ${code}\n}`;
      const text = `(function (globalThis) { const global = globalThis; return ${body}; })`;
      return { bind: runInThisContext(text, { filename: file, displayErrors: false }), isRaw, bytes: source.length };
    };
    if (file.endsWith('.json')) return wrap(`module.exports = JSON.parse(${JSON.stringify(source)});`, true);
    // Only the transform can serve a dynamic import.
    if (/\.c?js$/.test(file) && !/\bimport\(/.test(source)) {
      try {
        return wrap(source, true);
      } catch {
        // It is an ES module, or the transform will say what is wrong with it.
      }
    }
    const code = this.jiti.transform({ filename: file, source, ts: /\.[cm]?tsx?$/.test(file), async: isAsync });
    const failure = /^exports\.__JITI_ERROR__ = (.*)/s.exec(code);
    if (!failure) return wrap(code, false);
    const { code: kind, message, line, column } = JSON.parse(failure[1]);
    throw new Error(`${kind}: ${message} ${file}:${line}:${column}`);
  }
}

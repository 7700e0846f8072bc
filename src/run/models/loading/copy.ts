import nodeModule, { isBuiltin } from 'node:module';
import { dirname, isAbsolute, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bundle } from '../../../platform/bundle.js';
import { packagePath } from '../../../platform/package-path.js';
import type { Compiler } from './compiler.js';
import type { Sharing } from './sharing.js';

interface Instance {
  exports: unknown;
  isRaw: boolean;
  /** What an import of a CommonJS file gets. */
  namespace?: object;
}

const OWN_FILES = packagePath('dist') + sep;
const builtIns = new Map<string, Promise<unknown>>();

/** One user's copy of a file and of all that it imports, as it would have in a process of its own. */
export class Copy {
  private readonly instances = new Map<string, Instance>();
  private readonly global: object;
  private queue: Promise<unknown> = Promise.resolve();

  /** `common` holds what is shared. It has none itself. */
  constructor(
    private readonly compiler: Compiler,
    private readonly sharing: Sharing,
    private readonly common?: Copy,
  ) {
    this.global = sharing.globalFor(this);
  }

  /** The exports of the file that a scenario names. */
  async open(file: string): Promise<unknown> {
    if (file.startsWith(OWN_FILES)) return this.compiler.loadOnce(file, true);
    if (this.common && this.sharing.isAllowed(file)) return this.common.open(file);
    // Models start side by side, and none may see a shared file half evaluated.
    const opening = this.queue.then(() => this.evaluate(file, undefined, true));
    this.queue = opening.catch(() => {});
    return ((await opening) as Instance).exports;
  }

  /** `within` names the package that `from` belongs to. A promise if `isImport`. */
  private load(specifier: string, from: string, within: string | undefined, isImport: boolean): unknown {
    const { compiler, sharing, common } = this;
    if (specifier === 'simgate') return compiler.simgate;
    if (specifier === 'module' || specifier === 'node:module') return this.moduleBuiltIn(within);
    if (isBuiltin(specifier) || specifier.startsWith('data:')) return loadBuiltIn(specifier, isImport);
    const file = compiler.resolve(specifier, from, isImport);
    if (file.startsWith(OWN_FILES)) return compiler.loadOnce(file, isImport);
    const name = packageOf(specifier);
    const unit = within ?? name ?? file;
    if (!compiler.isCopyable(file)) return this.loadShared(file, unit, 'has native code', isImport);
    if (sharing.isAllowed(specifier) || (name !== undefined && sharing.isAllowed(name)))
      return compiler.loadOnce(file, isImport);
    if (common && sharing.isAllowed(file))
      return isImport ? common.importFile(file) : common.valueOf(file, undefined, false);
    if (within !== undefined || this.instances.has(file)) return this.valueOf(file, within ?? name, isImport);
    if (sharing.isTooLarge(unit)) return this.loadShared(file, unit, 'is too large to copy so often', isImport);
    return name === undefined ? this.valueOf(file, undefined, isImport) : this.loadPackage(file, name, isImport);
  }

  private async importFile(file: string): Promise<unknown> {
    await this.open(file);
    return this.valueOf(file, undefined, true);
  }

  /** A package may rely on more of Node's own loader than a copy has. */
  private loadPackage(file: string, name: string, isImport: boolean): unknown {
    const giveUp = (): unknown => {
      this.instances.delete(file);
      return this.loadShared(file, name, 'cannot be copied', isImport);
    };
    try {
      const value = this.valueOf(file, name, isImport);
      return isImport ? Promise.resolve(value).catch(giveUp) : value;
    } catch {
      return giveUp();
    }
  }

  private loadShared(file: string, unit: string, reason: string, isImport: boolean): unknown {
    this.sharing.noteUse(unit, reason, this);
    return this.compiler.loadOnce(file, isImport);
  }

  private valueOf(file: string, within: string | undefined, isImport: boolean): unknown {
    const instance = this.evaluate(file, within, isImport);
    if (!isImport) return (instance as Instance).exports;
    return instance instanceof Promise ? instance.then(namespaceOf) : namespaceOf(instance);
  }

  /** In a cycle of imports, this is the instance as far as it has come. */
  private evaluate(file: string, within: string | undefined, isImport: boolean): Instance | Promise<Instance> {
    const known = this.instances.get(file);
    if (known) return known;
    const { bind, isRaw, bytes } = this.compiler.compile(file, isImport);
    // Copying a user's own code costs little, however long it is.
    if (within !== undefined || file.endsWith('.json')) this.sharing.noteCopy(within ?? file, bytes);
    const require = this.requireIn(file, within);
    const module = { exports: {} as unknown, isRaw, id: file, filename: file, require };
    this.instances.set(file, module);
    const importHere = async (specifier: string): Promise<unknown> => this.load(specifier, file, within, true);
    const resolveHere = (specifier: string): string => pathToFileURL(this.compiler.resolve(specifier, file, true)).href;
    const forget = (error: unknown): never => {
      this.instances.delete(file);
      throw error;
    };
    try {
      // What packages keep in globals, such as polyfills, is meant for all.
      const run = bind(within === undefined ? this.global : globalThis);
      const { exports } = module;
      const running = run.call(exports, exports, require, module, file, dirname(file), importHere, resolveHere);
      return isImport && !isRaw ? (running as Promise<void>).then(() => module, forget) : module;
    } catch (error) {
      return forget(error);
    }
  }

  private requireIn(file: string, within: string | undefined): (specifier: string) => unknown {
    const resolve = (specifier: string): string => this.compiler.resolve(specifier, file, false);
    return Object.assign((specifier: string) => this.load(specifier, file, within, false), { resolve, cache: {} });
  }

  /** Node's own `createRequire` would lead back to the modules that all share. */
  private moduleBuiltIn(within: string | undefined): object {
    const createRequire = (from: string | URL): unknown =>
      this.requireIn(String(from).startsWith('file:') ? fileURLToPath(from) : String(from), within);
    const module: object = new Proxy(nodeModule, {
      get: (target, key) =>
        key === 'createRequire' ? createRequire : key === 'default' ? module : Reflect.get(target, key),
    });
    return module;
  }
}

function loadBuiltIn(specifier: string, isImport: boolean): unknown {
  if (!isImport) return nodeModule.createRequire(import.meta.url)(specifier);
  if (!builtIns.has(specifier)) builtIns.set(specifier, bundle.importModule(specifier));
  return builtIns.get(specifier);
}

function packageOf(specifier: string): string | undefined {
  return isAbsolute(specifier) || /^(\.|#|file:)/.test(specifier) ? undefined : /^(@[^/]+\/)?[^/]+/.exec(specifier)![0];
}

function namespaceOf(instance: Instance): unknown {
  const exports = instance.exports as { __esModule?: boolean } | undefined;
  if (!instance.isRaw && exports?.__esModule) return exports;
  return (instance.namespace ??= { ...exports, default: exports });
}

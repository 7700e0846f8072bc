import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { bundle } from '../../platform/bundle.js';
import { InputError, isSimgateError, suggest, toSimgateError } from '../../protocol/errors.js';
import type { Plan } from '../../scenario/plan.js';
import { displayPath } from '../../scenario/yaml.js';
import type { Compiler } from './loading/compiler.js';
import { Copy } from './loading/copy.js';
import { Sharing } from './loading/sharing.js';

export type Exports = Record<string, unknown>;

const EXPORTS_CLASS = /^export\s+default\s+class\b/m;

/** Each of a group's models evaluates the whole group, so the cost grows with the square of this. */
const MOST_PIECES_COPIED = 1000;

/**
 * Loads users' TypeScript and JavaScript for one run. Each model and each link gets its own copy of its file and of
 * all that this imports, as it would in a process of its own. A file is compiled once, so a copy costs little.
 */
export class ModuleLoader {
  private readonly sharing: Sharing;
  private tools: Promise<{ compiler: Compiler; common: Copy }> | undefined;
  /** Loaded only once some file has been copied, since it needs a parser. */
  private instantiateCopy: ModuleLoader['instantiate'] | undefined;
  private readonly peeked = new Map<string, Promise<unknown>>();
  /** Copies that were made to be looked at, and that the first model may have. */
  private readonly spares = new Map<string, Exports>();
  private readonly packages = new Map<string, Promise<Exports | undefined>>();
  private readonly largeGroups: string[] = [];
  private readonly files = new Set<string>();
  /** Where code that is handed around as an object came from. */
  private readonly sources = new WeakMap<object, { file: string; path: string[] }>();

  constructor(warn: (message: string) => void) {
    this.sharing = new Sharing(warn);
  }

  /** Takes the scenario's `sharedModules`, and returns those that name nothing on this machine. */
  async share(listed: Plan['sharedModules']): Promise<string[]> {
    const unknown: string[] = [];
    // They were made before this was known.
    if (listed.length > 0) this.spares.clear();
    for (const { text, origin } of listed) {
      const file = resolve(origin.directory, text);
      if (statSync(file, { throwIfNoEntry: false })?.isFile()) this.sharing.allow(file, realpathSync(file));
      else if (text.startsWith('.') || !(await this.find(text, origin.directory))) unknown.push(text);
      else this.sharing.allow(text);
    }
    for (const file of this.largeGroups.filter((file) => !this.sharing.isAllowed(file))) {
      this.sharing.tell(
        `the group in ${displayPath(file)} is too large to copy for each model, so they share its code. If that keeps no state, list the file under \`sharedModules\`; otherwise name their own files with \`module\``,
      );
    }
    return unknown;
  }

  async importFile(file: string): Promise<Exports> {
    const spare = this.spares.get(file);
    if (this.spares.delete(file)) return spare!;
    if (!this.files.has(file) && !statSync(file, { throwIfNoEntry: false })?.isFile()) throw noSuchFile(file);
    if (this.files.has(file)) this.instantiateCopy ??= (await import('./loading/common-shape.js')).instantiate;
    this.files.add(file);
    const { compiler, common } = await this.load();
    try {
      return (await new Copy(compiler, this.sharing, common).open(file)) as Exports;
    } catch (error) {
      if (isSimgateError(error)) throw error;
      const { message, trace } = toSimgateError(error);
      const reason = message.split('\nRequire stack')[0].replace(/\s*\n\s*/g, ' ');
      throw new InputError(`cannot load ${displayPath(file)}: ${reason}`, { trace });
    }
  }

  /** The default export of a file that may hold a group. One that plainly holds a class is not run here. */
  peek(file: string): Promise<unknown> {
    const look = async (): Promise<unknown> => {
      if (EXPORTS_CLASS.test(readFileSync(file, 'utf8'))) return undefined;
      const exports = await this.importFile(file);
      if (typeof exports.default === 'object') this.noteSources(file, exports);
      else this.spares.set(file, exports);
      return exports.default;
    };
    if (!this.peeked.has(file))
      this.peeked.set(
        file,
        look().catch(() => undefined),
      );
    return this.peeked.get(file)!;
  }

  /** A plugin's package or path, found as an import in that folder would find it; undefined if there is none. */
  importPackage(specifier: string, directory: string): Promise<Exports | undefined> {
    const key = `${directory}\0${specifier}`;
    if (!this.packages.has(key)) this.packages.set(key, this.findAndImport(specifier, directory));
    return this.packages.get(key)!;
  }

  /** A plugin, or code in a group, from a new copy of its file. Anything else, such as the caller's own code, as it is. */
  async ownCopy<T>(code: T): Promise<T> {
    const source = this.sources.get(code as object);
    if (!source) return code;
    const { file, path } = source;
    const copy = path.reduce<unknown>((part, key) => (part as Exports | undefined)?.[key], await this.importFile(file));
    if (typeof copy === typeof code) return copy as T;
    throw new InputError(`${displayPath(file)} exports something else each time that it is loaded`);
  }

  instantiate<T extends object>(Model: new () => T): T {
    return this.instantiateCopy ? this.instantiateCopy(Model) : new Model();
  }

  private async find(specifier: string, directory: string): Promise<string | undefined> {
    const { compiler } = await this.load();
    const wanted = folderEntry(join(directory, specifier)) ?? specifier;
    try {
      const file = compiler.resolve(wanted, join(directory, 'scenario'), true);
      return isAbsolute(file) ? file : undefined;
    } catch {
      return undefined;
    }
  }

  private async findAndImport(specifier: string, directory: string): Promise<Exports | undefined> {
    const file = await this.find(specifier, directory);
    if (file === undefined) return undefined;
    if (this.sharing.isAllowed(specifier)) this.sharing.allow(file);
    const exports = await this.importFile(file);
    const path = exports.default ? ['default'] : [];
    const plugin = exports.default ?? exports;
    if (plugin instanceof Object) this.sources.set(plugin, { file, path });
    this.spares.set(file, exports);
    return exports;
  }

  private noteSources(file: string, exports: Exports): void {
    const pieces = new Map<object, string[]>();
    const seen = new Set<unknown>();
    let uses = 0;
    const visit = (item: unknown, path: string[]): void => {
      if (!(item instanceof Object) || ArrayBuffer.isView(item)) return;
      if (typeof item === 'function' || typeof (item as Exports).create === 'function') {
        uses++;
        pieces.set(item, path);
      } else if (!seen.has(item)) {
        seen.add(item);
        for (const [key, field] of Object.entries(item)) visit(field, [...path, key]);
      }
    };
    visit(exports.default, ['default']);
    if (uses > MOST_PIECES_COPIED) this.largeGroups.push(file);
    else for (const [piece, path] of pieces) this.sources.set(piece, { file, path });
  }

  private load(): Promise<{ compiler: Compiler; common: Copy }> {
    return (this.tools ??= import('./loading/compiler.js').then(({ Compiler }) => {
      // A user's file gets the package that is running, as it is built.
      const compiler = new Compiler({ ...bundle.loadPart('index'), __esModule: true });
      return { compiler, common: new Copy(compiler, this.sharing) };
    }));
  }
}

/** The entry of a package that is named by its folder, which an import would not look up. */
function folderEntry(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return undefined;
  const { exports, main } = JSON.parse(readFileSync(manifest, 'utf8'));
  let entry = exports;
  while (entry && typeof entry === 'object') entry = entry['.'] ?? entry.node ?? entry.import ?? entry.default;
  return join(folder, entry ?? main ?? 'index');
}

function noSuchFile(file: string): InputError {
  const neighbours = statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(dirname(file))
    : [];
  const modules = neighbours.filter((name) => /\.[cm]?[jt]s$/.test(name));
  const hint = modules.length > 0 ? suggest(basename(file), modules) : 'A path starts from the scenario file.';
  return new InputError(`there is no file ${displayPath(file)}`, { hint });
}

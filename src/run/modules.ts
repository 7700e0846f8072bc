import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { cacheRoot } from '../platform/cache.js';
import { InputError, isSimgateError, suggest, toSimgateError } from '../protocol/errors.js';
import { displayPath } from '../scenario/yaml.js';

export type Exports = Record<string, unknown>;

/** A top-level variable, or a constant that holds something changeable. */
const MAY_KEEP_STATE = /^(export\s+)?((let|var)\s|const\s[^=]+=\s*(\[|\{|new\s))/m;

const EXPORTS_CLASS = /^export\s+default\s+class\b/m;

/** Loads users' TypeScript and JavaScript for one run. Wherever a file lies, it can import 'simgate'. */
export class ModuleLoader {
  private jiti: Promise<Jiti> | undefined;
  private readonly stateless = new Map<string, Promise<Exports>>();
  private readonly peeked = new Map<string, Promise<unknown>>();
  private readonly packages = new Map<string, Promise<Exports | undefined>>();

  /**
   * A file that may keep state is evaluated anew for each user, as it would be in separate processes.
   * The others are shared, which lets thousands of models run the same compiled code.
   */
  async importFile(file: string): Promise<Exports> {
    const known = this.stateless.get(file);
    if (known) return known;
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw noSuchFile(file);
    const source = readFileSync(file, 'utf8');
    const exports = this.evaluate(file, (jiti) =>
      jiti.evalModule(source, { filename: file, async: true, forceTranspile: true }),
    );
    if (!MAY_KEEP_STATE.test(source)) this.stateless.set(file, exports);
    return exports;
  }

  /** The default export of a file that may hold a group. One that plainly holds a class is not run here. */
  peek(file: string): Promise<unknown> {
    const look = async (): Promise<unknown> =>
      EXPORTS_CLASS.test(readFileSync(file, 'utf8')) ? undefined : (await this.importFile(file)).default;
    if (!this.peeked.has(file))
      this.peeked.set(
        file,
        look().catch(() => undefined),
      );
    return this.peeked.get(file)!;
  }

  /** A package or path, found as an import in that folder would find it; undefined if there is none. */
  importPackage(specifier: string, directory: string): Promise<Exports | undefined> {
    const key = `${directory}\0${specifier}`;
    if (!this.packages.has(key)) this.packages.set(key, this.findAndImport(specifier, directory));
    return this.packages.get(key)!;
  }

  private async findAndImport(specifier: string, directory: string): Promise<Exports | undefined> {
    const jiti = await this.load();
    const resolveFrom = (folder: string): string | undefined =>
      jiti.esmResolve(specifier, { parentURL: pathToFileURL(join(folder, 'scenario')), try: true });
    const found = folderEntry(join(directory, specifier)) ?? resolveFrom(directory);
    return found === undefined || found.startsWith('node:')
      ? undefined
      : this.evaluate(specifier, () => jiti.import(found));
  }

  private async evaluate(name: string, action: (jiti: Jiti) => unknown): Promise<Exports> {
    try {
      return (await action(await this.load())) as Exports;
    } catch (error) {
      if (isSimgateError(error)) throw error;
      const { message, trace } = toSimgateError(error);
      const reason = message.split('\nRequire stack')[0].replace(/\s*\n\s*/g, ' ');
      throw new InputError(`cannot load ${displayPath(name)}: ${reason}`, { trace });
    }
  }

  private load(): Promise<Jiti> {
    return (this.jiti ??= Promise.all([import('jiti'), import('../index.js')]).then(([{ createJiti }, simgate]) =>
      createJiti(import.meta.url, {
        moduleCache: false,
        interopDefault: false,
        fsCache: join(cacheRoot(), 'typescript'),
        virtualModules: { simgate: { ...simgate, __esModule: true } },
      }),
    ));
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

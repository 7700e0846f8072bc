import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { LibraryName, Patch, SharedObject } from './elf.js';
import { alias } from './files.js';
import { HOST_FORMAT, type LibraryFormat } from './library-formats.js';

export const PLATFORM_FOLDERS = HOST_FORMAT.folders;
export const LIBRARY_SUFFIX = HOST_FORMAT.suffix;
export const isLibraryName = (name: string): boolean => HOST_FORMAT.fileName.test(name);

/** As the addon takes it. See LibraryFiles in native/platform.h. */
export interface LibraryFiles {
  path: string;
  helpers: string[];
  systemLibraries: string[];
  deepBind: boolean;
}

interface Image extends SharedObject {
  path: string;
}

/** Node has its own copies of these variables, and a deeply bound library would see the stale originals. */
const COPIED_BY_HOST = /^_*(environ|timezone|tzname)$/;
const STANDARD_CPP_SYMBOL = /^_Z(GV)?Z?N?K?(S[tsabiod]|9__gnu_cxx)/;
/** A name is changed in place, so it keeps its length: a tag replaces its start. */
const TAG_LENGTH = 4;

/**
 * A library and the helper libraries that came with it, to be loaded any number of times with nothing in common.
 *
 * The loader shares a library between all who open the same file or need the same name, and lets the host's symbols
 * override the library's. So each user gets copies, with the helpers renamed and all edited to keep their symbols to
 * themselves. RTLD_DEEPBIND cannot replace the edits: in Node it crashes any library that writes to std::cout.
 */
export class SharedLibrary {
  /** Each after those that it needs. */
  private readonly helpers: Image[] = [];
  /** Helpers that are loaded as they are, if the process has none of that name yet. */
  private readonly runtimes: string[] = [];
  private readonly systemLibraries = new Set<string>();

  /** Undefined if the file is no library for this processor. Its helpers are looked for among `neighbours`. */
  static read(path: string, neighbours: readonly string[], format = HOST_FORMAT): SharedLibrary | undefined {
    const image = readImage(path, format);
    return image && new SharedLibrary(image, neighbours, format);
  }

  private constructor(
    private readonly main: Image,
    neighbours: readonly string[],
    private readonly format: LibraryFormat,
  ) {
    const isBeside = (path: string): number => Number(dirname(path) === dirname(main.path));
    const nearestFirst = neighbours.toSorted((a, b) => isBeside(b) - isBeside(a));
    this.findHelpers(main, nearestFirst, new Set([format.keyOf(basename(main.path))]));
  }

  get path(): string {
    return this.main.path;
  }

  get exportedNames(): string[] {
    return this.main.symbols.filter((symbol) => symbol.isDefined).map((symbol) => symbol.name);
  }

  /** The originals, for a process that loads nothing else. */
  get files(): LibraryFiles {
    return {
      path: this.main.path,
      helpers: [...this.runtimes, ...this.helpers.map(({ path }) => path)],
      systemLibraries: [...this.systemLibraries],
      deepBind: false,
    };
  }

  /** Writes the copies. `nextSerialNumber` must not repeat itself within the process. */
  copyInto(folder: string, nextSerialNumber: () => number): LibraryFiles {
    const nextTag = (): string => nextSerialNumber().toString(36).padStart(TAG_LENGTH, '0').slice(-TAG_LENGTH);
    const { keyOf } = this.format;
    const tags = new Map(this.helpers.map(({ path }) => [keyOf(basename(path)), nextTag()]));
    const retag = ({ name, offset }: LibraryName): Patch[] =>
      tags.has(keyOf(name)) ? [{ offset, bytes: Buffer.from(tags.get(keyOf(name))!) }] : [];
    const write = (image: Image, name: string): string => {
      const names = [...image.needed, ...(image.ownName ? [image.ownName] : [])];
      writePatched(image.path, join(folder, name), [...this.symbolPatches(image), ...names.flatMap(retag)]);
      return join(folder, name);
    };
    const helpers = this.helpers.map((image) => {
      const name = basename(image.path);
      const path = write(image, tags.get(keyOf(name)) + name.slice(TAG_LENGTH));
      // For a library that also opens its helper by the old name.
      alias(path, join(folder, name));
      return path;
    });
    return {
      path: write(this.main, basename(this.main.path)),
      helpers: [...this.runtimes, ...helpers],
      systemLibraries: [...this.systemLibraries],
      deepBind: this.canBindDeeply(),
    };
  }

  private findHelpers(image: Image, neighbours: readonly string[], seen: Set<string>): void {
    const { keyOf, cRuntime, otherRuntimes, taggableName } = this.format;
    for (const { name } of image.needed) {
      if (seen.has(keyOf(name))) continue;
      seen.add(keyOf(name));
      const paths = cRuntime.test(name) ? [] : neighbours.filter((path) => keyOf(basename(path)) === keyOf(name));
      const helper = paths.map((path) => readImage(path, this.format)).find((candidate) => candidate !== undefined);
      if (helper && taggableName.test(name) && !otherRuntimes.test(name)) {
        this.findHelpers(helper, neighbours, seen);
        this.helpers.push(helper);
      } else {
        this.systemLibraries.add(name);
        if (helper) this.runtimes.push(helper.path);
      }
    }
  }

  private symbolPatches(image: Image): Patch[] {
    // The variables of a shared C++ runtime must stay shared with it.
    const staysShared = (name: string): boolean => this.usesCppRuntime() && STANDARD_CPP_SYMBOL.test(name);
    const patches = image.symbols.flatMap(({ name, unshare }) => (unshare && !staysShared(name) ? [unshare] : []));
    // A helper may rely on being overridden by the library that loads it.
    return image === this.main && image.preferOwnSymbols ? [...patches, image.preferOwnSymbols] : patches;
  }

  private usesCppRuntime(): boolean {
    return this.systemLibraries.has('libstdc++.so.6');
  }

  /** Only deep binding keeps the host's symbols, such as Node's zlib, from overriding those of a helper. */
  private canBindDeeply(): boolean {
    return (
      this.helpers.length > 0 &&
      !process.env.LD_PRELOAD &&
      [...this.systemLibraries].every((name) => this.format.cRuntime.test(name)) &&
      ![this.main, ...this.helpers].some(({ symbols }) => symbols.some(({ name }) => COPIED_BY_HOST.test(name)))
    );
  }
}

function readImage(path: string, format: LibraryFormat): Image | undefined {
  const object = format.read(fs.readFileSync(path));
  return object && { ...object, path };
}

function writePatched(original: string, copy: string, patches: readonly Patch[]): void {
  fs.copyFileSync(original, copy, fs.constants.COPYFILE_FICLONE);
  const file = fs.openSync(copy, 'r+');
  try {
    for (const { offset, bytes } of patches) fs.writeSync(file, bytes, 0, bytes.length, offset);
  } finally {
    fs.closeSync(file);
  }
}

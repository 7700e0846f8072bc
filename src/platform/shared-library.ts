import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readSharedObject, type LibraryName, type Patch, type SharedObject } from './elf.js';

const PROCESSOR = ({ x64: 'x86_64', arm64: 'aarch64' } as Record<string, string>)[process.arch] ?? process.arch;

/** The folders under an FMU's binaries/ that are for this machine: FMI 3's name, then that of FMI 1 and 2. */
export const PLATFORM_FOLDERS = [`${PROCESSOR}-${process.platform}`, `${process.platform}64`];
export const LIBRARY_SUFFIX = '.so';
export const isLibraryName = (name: string): boolean => /\.so(\.[\d.]+)?$/.test(name);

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

const C_RUNTIME = /^(ld-linux.*|lib(c|m|mvec|dl|rt|util|pthread|gcc_s))\.so/;
/** A process can hold only one of each of these, whoever brings it. */
const OTHER_RUNTIMES = /^lib(stdc\+\+|python.*|gomp|iomp5|jvm)\.so/;
/** Node has its own copies of these variables, and a deeply bound library would see the stale originals. */
const COPIED_BY_HOST = /^_*(environ|timezone|tzname)$/;
const STANDARD_CPP_SYMBOL = /^_Z(GV)?Z?N?K?(S[tsabiod]|9__gnu_cxx)/;
/** A name is changed in place, so it keeps its length: a tag replaces its start. */
const TAG_LENGTH = 4;
const TAGGABLE_NAME = /^[\w.+-]{4,}$/;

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
  static read(path: string, neighbours: readonly string[]): SharedLibrary | undefined {
    const image = readImage(path);
    return image && new SharedLibrary(image, neighbours);
  }

  private constructor(
    private readonly main: Image,
    neighbours: readonly string[],
  ) {
    const isBeside = (path: string): number => Number(dirname(path) === dirname(main.path));
    const nearestFirst = neighbours.toSorted((a, b) => isBeside(b) - isBeside(a));
    this.findHelpers(main, nearestFirst, new Set([basename(main.path)]));
  }

  get path(): string {
    return this.main.path;
  }

  get exportedNames(): string[] {
    return this.main.symbols.filter((symbol) => symbol.isDefined).map((symbol) => symbol.name);
  }

  /** Writes the copies. `nextSerialNumber` must not repeat itself within the process. */
  copyInto(folder: string, nextSerialNumber: () => number): LibraryFiles {
    const nextTag = (): string => nextSerialNumber().toString(36).padStart(TAG_LENGTH, '0').slice(-TAG_LENGTH);
    const tags = new Map(this.helpers.map(({ path }) => [basename(path), nextTag()]));
    const retag = ({ name, offset }: LibraryName): Patch[] =>
      tags.has(name) ? [{ offset, bytes: Buffer.from(tags.get(name)!) }] : [];
    const write = (image: Image, name: string): string => {
      const names = [...image.needed, ...(image.ownName ? [image.ownName] : [])];
      writePatched(image.path, join(folder, name), [...this.symbolPatches(image), ...names.flatMap(retag)]);
      return join(folder, name);
    };
    const helpers = this.helpers.map((image) => {
      const name = basename(image.path);
      const path = write(image, tags.get(name) + name.slice(TAG_LENGTH));
      // For a library that also opens its helper by the old name.
      fs.symlinkSync(path, join(folder, name));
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
    for (const { name } of image.needed) {
      if (seen.has(name)) continue;
      seen.add(name);
      const paths = C_RUNTIME.test(name) ? [] : neighbours.filter((path) => basename(path) === name);
      const helper = paths.map(readImage).find((candidate) => candidate !== undefined);
      if (helper && TAGGABLE_NAME.test(name) && !OTHER_RUNTIMES.test(name)) {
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
      [...this.systemLibraries].every((name) => C_RUNTIME.test(name)) &&
      ![this.main, ...this.helpers].some(({ symbols }) => symbols.some(({ name }) => COPIED_BY_HOST.test(name)))
    );
  }
}

function readImage(path: string): Image | undefined {
  const object = readSharedObject(fs.readFileSync(path));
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

// Just enough of the 64-bit little-endian ELF format to see what a shared library needs and to edit a copy of it.

/** Bytes to write over the file at an offset. */
export interface Patch {
  offset: number;
  bytes: Uint8Array;
}

/** A library's name, and where the file spells it. */
export interface LibraryName {
  name: string;
  offset: number;
}

export interface ElfSymbol {
  name: string;
  isDefined: boolean;
  /** For a symbol of which the loader keeps one in the whole process: the edit that makes it an ordinary one. */
  unshare?: Patch;
}

export interface SharedObject {
  ownName?: LibraryName;
  needed: LibraryName[];
  symbols: ElfSymbol[];
  /** The edit that makes the library prefer its own symbols to the host's, as linking with -Bsymbolic does. */
  preferOwnSymbols?: Patch;
}

const MAGIC = '\x7fELF\x02\x01';
const MACHINES: Record<string, number> = { x64: 62, arm64: 183 };
const Segment = { Load: 1, Dynamic: 2 };
const Tag = { End: 0, Needed: 1, Strings: 5, SymbolSize: 11, OwnName: 14, Symbolic: 16 };
const Binding = { Weak: 2, Unique: 10 };
const DYNAMIC_SYMBOLS = 11;
const SYMBOL_SIZE = 24;
const ENTRY_SIZE = 16;

/** Undefined if the bytes are not a whole shared library for this processor. */
export function readSharedObject(file: Buffer): SharedObject | undefined {
  try {
    const isForUs =
      file.toString('latin1', 0, MAGIC.length) === MAGIC && file.readUInt16LE(18) === MACHINES[process.arch];
    return isForUs ? new ElfFile(file).read() : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

class ElfFile {
  constructor(private readonly file: Buffer) {}

  read(): SharedObject | undefined {
    const segments = this.table(this.word(32), this.file.readUInt16LE(54), this.file.readUInt16LE(56)).map((at) => ({
      type: this.file.readUInt32LE(at),
      offset: this.word(at + 8),
      address: this.word(at + 16),
      size: this.word(at + 32),
    }));
    const dynamic = segments.find(({ type }) => type === Segment.Dynamic);
    // The loader would crash on a file that was cut short.
    if (!dynamic || segments.some(({ offset, size }) => offset + size > this.file.length)) return undefined;

    const entries: { at: number; tag: number; value: number }[] = [];
    for (let at = dynamic.offset; this.word(at) !== Tag.End; at += ENTRY_SIZE) {
      entries.push({ at, tag: this.word(at), value: this.word(at + 8) });
    }
    const address = entries.find(({ tag }) => tag === Tag.Strings)?.value ?? NaN;
    const home = segments.find((s) => s.type === Segment.Load && address >= s.address && address < s.address + s.size);
    if (!home) return undefined;
    const strings = home.offset + address - home.address;
    const names = (wanted: number): LibraryName[] =>
      entries
        .filter(({ tag }) => tag === wanted)
        .map(({ value }) => ({ name: this.text(strings + value), offset: strings + value }));

    // Every library states the size of a symbol, and the loader never reads it, so that entry is free for reuse.
    const spare = entries.find(({ tag }) => tag === Tag.SymbolSize);
    return {
      ownName: names(Tag.OwnName)[0],
      needed: names(Tag.Needed),
      symbols: this.symbols(strings),
      preferOwnSymbols: spare && { offset: spare.at, bytes: Uint8Array.of(Tag.Symbolic) },
    };
  }

  private symbols(strings: number): ElfSymbol[] {
    const sections = this.table(this.word(40), this.file.readUInt16LE(58), this.file.readUInt16LE(60));
    const section = sections.find(
      (at) => at + 40 <= this.file.length && this.file.readUInt32LE(at + 4) === DYNAMIC_SYMBOLS,
    );
    if (section === undefined) return [];
    const count = Math.min(this.word(section + 32), this.file.length) / SYMBOL_SIZE;
    return this.table(this.word(section + 24), SYMBOL_SIZE, count).map((at) => {
      const info = this.file.readUInt8(at + 4);
      const weakened = (Binding.Weak << 4) | (info & 0xf);
      return {
        name: this.text(strings + this.file.readUInt32LE(at)),
        isDefined: this.file.readUInt16LE(at + 6) !== 0,
        unshare: info >> 4 === Binding.Unique ? { offset: at + 4, bytes: Uint8Array.of(weakened) } : undefined,
      };
    });
  }

  private table(start: number, entrySize: number, count: number): number[] {
    return Array.from({ length: count }, (_, i) => start + i * entrySize);
  }

  private word(offset: number): number {
    return Number(this.file.readBigUInt64LE(offset));
  }

  private text(offset: number): string {
    return this.file.toString('utf8', offset, this.file.indexOf(0, offset));
  }
}

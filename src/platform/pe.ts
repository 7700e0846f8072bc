// Just enough of Windows' PE32+ format to see what a DLL exports and needs.
import type { LibraryName, SharedObject } from './elf.js';

const SIGNATURE = 'PE\0\0';
const X64 = 0x8664;
const FILE_HEADER_SIZE = 24;
const SECTION_SIZE = 40;
/** In the optional header: the number of directories, which follow it. */
const DIRECTORY_COUNT = 108;
const Directory = { Exports: 0, Imports: 1, DelayedImports: 13 };

/** Undefined if the bytes are not a whole DLL for x64. */
export function readWindowsLibrary(file: Buffer): SharedObject | undefined {
  try {
    const header = file.readUInt32LE(0x3c);
    const isForUs =
      file.toString('latin1', 0, 2) === 'MZ' &&
      file.toString('latin1', header, header + SIGNATURE.length) === SIGNATURE &&
      file.readUInt16LE(header + 4) === X64;
    return isForUs ? new PeFile(file, header).read() : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

class PeFile {
  private readonly sections: { address: number; size: number; offset: number }[];
  private readonly directories: number;

  constructor(
    private readonly file: Buffer,
    header: number,
  ) {
    const optional = header + FILE_HEADER_SIZE;
    const first = optional + file.readUInt16LE(header + 20);
    this.directories = optional + DIRECTORY_COUNT;
    this.sections = Array.from({ length: file.readUInt16LE(header + 6) }, (_, i) => {
      const at = first + i * SECTION_SIZE;
      return { address: this.word(at + 12), size: this.word(at + 16), offset: this.word(at + 20) };
    });
  }

  read(): SharedObject | undefined {
    if (this.sections.some(({ offset, size }) => offset + size > this.file.length)) return undefined;
    return {
      needed: [...this.imports(Directory.Imports, 20, 12), ...this.imports(Directory.DelayedImports, 32, 4)],
      symbols: this.exports().map((name) => ({ name, isDefined: true })),
    };
  }

  /** Each entry has the address of a DLL's name at `nameField`. */
  private imports(directory: number, entrySize: number, nameField: number): LibraryName[] {
    const names: LibraryName[] = [];
    for (let at = this.directory(directory); at !== undefined && this.word(at + nameField) !== 0; at += entrySize) {
      const offset = this.offsetOf(this.word(at + nameField));
      names.push({ name: this.text(offset), offset });
    }
    return names;
  }

  private exports(): string[] {
    const table = this.directory(Directory.Exports);
    const count = table === undefined ? 0 : this.word(table + 24);
    const names: string[] = [];
    for (let i = 0; i < count; i++) {
      const address = this.word(this.offsetOf(this.word(table! + 32)) + 4 * i);
      names.push(this.text(this.offsetOf(address)));
    }
    return names;
  }

  private directory(index: number): number | undefined {
    const address = index < this.word(this.directories) ? this.word(this.directories + 4 + 8 * index) : 0;
    return address === 0 ? undefined : this.offsetOf(address);
  }

  private offsetOf(address: number): number {
    const home = this.sections.find(
      (section) => address >= section.address && address < section.address + section.size,
    );
    if (!home) throw new RangeError('the address is in no section');
    return home.offset + address - home.address;
  }

  private word(offset: number): number {
    return this.file.readUInt32LE(offset);
  }

  private text(offset: number): string {
    return this.file.toString('utf8', offset, this.file.indexOf(0, offset));
  }
}

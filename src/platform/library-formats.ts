import { readSharedObject, type SharedObject } from './elf.js';
import { readMacLibrary } from './mach-o.js';
import { readWindowsLibrary } from './pe.js';

/** How one operating system names, stores and finds shared libraries. */
export interface LibraryFormat {
  /** The folders under an FMU's binaries/ that are for it: FMI 3's name, then that of FMI 1 and 2. */
  folders: string[];
  suffix: string;
  fileName: RegExp;
  read(file: Buffer): SharedObject | undefined;
  /** Equal for names that its loader takes for the same. */
  keyOf(name: string): string;
  /** Always taken from the system. */
  cRuntime: RegExp;
  /** A process can hold only one of each of these, whoever brings it. */
  otherRuntimes: RegExp;
  /** Names whose first four characters can be changed. */
  taggableName: RegExp;
}

const PROCESSOR = ({ x64: 'x86_64', arm64: 'aarch64' } as Record<string, string>)[process.arch] ?? process.arch;

const LINUX: LibraryFormat = {
  folders: [`${PROCESSOR}-${process.platform}`, `${process.platform}64`],
  suffix: '.so',
  fileName: /\.so(\.[\d.]+)?$/,
  read: readSharedObject,
  keyOf: (name) => name,
  cRuntime: /^(ld-linux.*|lib(c|m|mvec|dl|rt|util|pthread|gcc_s))\.so/,
  otherRuntimes: /^lib(stdc\+\+|python.*|gomp|iomp5|jvm)\.so/,
  taggableName: /^[\w.+-]{4,}$/,
};

const MACOS: LibraryFormat = { ...LINUX, suffix: '.dylib', fileName: /\.dylib$/, read: readMacLibrary };

export const WINDOWS: LibraryFormat = {
  folders: ['x86_64-windows', 'win64'],
  suffix: '.dll',
  fileName: /\.dll$/i,
  read: readWindowsLibrary,
  keyOf: (name) => name.toLowerCase(),
  cRuntime: /^(api-ms-.*|ext-ms-.*|ucrtbase|msvcrt|kernel32|ntdll)\.dll$/i,
  otherRuntimes: /^((msvc[pr]|vcruntime|concrt|vcomp|python)\d.*|libiomp5md|jvm)\.dll$/i,
  taggableName: /^[\w.+-]{4,}\.dll$/i,
};

export const HOST_FORMAT =
  ({ win32: WINDOWS, darwin: MACOS } as Record<string, LibraryFormat>)[process.platform] ?? LINUX;

import { isUtf8 } from 'node:buffer';
import { createWriteStream, existsSync, linkSync, mkdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { InputError, isSimgateError, messageOf, RunError } from '../../protocol/errors.js';

export const MOST_ENTRIES = 100_000;
export const MOST_UNPACKED_BYTES = 4 * 2 ** 30;
/** Of a file that is read into memory. */
const MOST_BYTES_READ = 400 * 2 ** 20;
const FILE_TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const MOST_LINK_HOPS = 8;
const UTF8_NAME_FLAG = 0x800;

/** Opens a ZIP archive for as long as `use` runs. Whatever is wrong with it is an InputError that names the file. */
export async function withArchive<T>(path: string, use: (archive: Archive) => Promise<T>): Promise<T> {
  const zip = await openZip(path);
  try {
    return await use(new Archive(basename(path), zip, await listFiles(basename(path), zip)));
  } finally {
    zip.close();
  }
}

export class Archive {
  constructor(
    private readonly label: string,
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  /** Relative paths with forward slashes. Those of folders end in one. */
  get names(): string[] {
    return [...this.entries.keys()];
  }

  async read(name: string): Promise<Buffer> {
    if (this.entries.get(name)!.uncompressedSize > MOST_BYTES_READ) {
      throw new InputError(`${name} in ${this.label} is larger than the limit of ${MOST_BYTES_READ / 2 ** 20} MiB`);
    }
    // Not with node:stream/consumers. It detaches a buffer, after which every typed array access checks for that.
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.contentOf(name)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /** Writes nothing outside the folder, which must be empty. */
  async extractTo(folder: string, names = this.names): Promise<void> {
    const links = names.filter((name) => this.isLink(name));
    try {
      for (const name of names) {
        mkdirSync(join(folder, name.endsWith('/') ? name : dirname(name)), { recursive: true });
        if (name.endsWith('/') || this.isLink(name)) continue;
        // Archives made on Windows do not say which files are programs, so all may be run.
        await pipeline(this.contentOf(name), createWriteStream(join(folder, name), { mode: 0o700 }));
      }
      // Hard links to files of the archive, since a symbolic link could lead out of the folder.
      for (const name of links) {
        const target = await this.targetOf(name);
        if (target !== undefined && existsSync(join(folder, target)))
          linkSync(join(folder, target), join(folder, name));
      }
    } catch (error) {
      throw isSimgateError(error) ? error : this.cannotWrite(error);
    }
  }

  private cannotWrite(error: unknown): Error {
    const message = `cannot unpack ${this.label}: ${messageOf(error)}`;
    return ['ENOSPC', 'EDQUOT', 'EROFS'].includes((error as NodeJS.ErrnoException).code ?? '')
      ? new RunError(message, { hint: 'Set TMPDIR to a folder with more room.' })
      : new InputError(message);
  }

  private isLink(name: string): boolean {
    return ((this.entries.get(name)!.externalFileAttributes >>> 16) & FILE_TYPE_BITS) === SYMBOLIC_LINK;
  }

  private async targetOf(link: string): Promise<string | undefined> {
    let name = link;
    for (let hops = 0; hops < MOST_LINK_HOPS && this.entries.has(name) && !name.endsWith('/'); hops++) {
      if (!this.isLink(name)) return name;
      name = posix.join(posix.dirname(name), (await this.read(name)).toString());
    }
    return undefined;
  }

  /** yauzl stops an entry that is longer than it claims, which is what makes the limits hold. */
  private async *contentOf(name: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(name)!;
    if (entry.isEncrypted()) throw new InputError(`${this.label} is protected by a password`);
    let checksum = 0;
    try {
      const stream = await promisify<Entry, Readable>(this.zip.openReadStream.bind(this.zip))(entry);
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw damaged(this.label, `${name}: ${messageOf(error)}`);
    }
    if (checksum !== entry.crc32) throw damaged(this.label, `${name} fails its checksum`);
  }
}

function damaged(label: string, cause: string): InputError {
  return new InputError(`cannot read ${label}: ${cause}`, {
    hint: 'The file may be damaged. Copy or export it again.',
  });
}

async function openZip(path: string): Promise<ZipFile> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  try {
    // Opening a pipe would wait for ever.
    if (!statSync(path).isFile()) throw new InputError(`${path} is not a file`, { hint: 'A ZIP archive is needed.' });
    return await promisify<string, yauzl.Options, ZipFile>(yauzl.open)(path, options);
  } catch (error) {
    if (isSimgateError(error)) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw new InputError(`there is no file ${path}`);
    throw code ? new InputError(`cannot read ${path}: ${messageOf(error)}`) : await notAnArchive(path);
  }
}

async function notAnArchive(path: string): Promise<InputError> {
  const file = await open(path);
  const start = (await file.read(Buffer.alloc(32)).finally(() => file.close())).buffer.toString('latin1');
  if (start.startsWith('PK')) return damaged(basename(path), 'its end is missing');
  const isPointer = start.startsWith('version https://git-lfs');
  return new InputError(`${basename(path)} is not a ZIP archive`, {
    hint: isPointer ? 'It is a Git LFS pointer: run "git lfs pull".' : undefined,
  });
}

function listFiles(label: string, zip: ZipFile): Promise<Map<string, Entry>> {
  return new Promise((resolve, reject) => {
    const refuse = (problem: string): void => reject(new InputError(`${label} ${problem}`));
    if (zip.entryCount > MOST_ENTRIES) {
      return refuse(`has ${zip.entryCount} entries, more than the limit of ${MOST_ENTRIES}`);
    }
    const entries = new Map<string, Entry>();
    let bytes = 0;
    zip.on('error', (error) => reject(damaged(label, messageOf(error))));
    zip.on('end', () => resolve(entries));
    zip.on('entry', (entry: Entry) => {
      const name = nameOf(entry);
      bytes += entry.uncompressedSize;
      if (bytes > MOST_UNPACKED_BYTES)
        return refuse(`unpacks to more than the limit of ${MOST_UNPACKED_BYTES / 2 ** 30} GiB`);
      if (name.split('/')[0] === '..') return refuse(`has an entry that lies outside it: ${JSON.stringify(name)}`);
      if (name !== '.' && name !== './') entries.set(name, entry);
      zip.readEntry();
    });
    zip.readEntry();
  });
}

function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: Entry): string {
  // Many tools write UTF-8 and do not set the flag.
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_NAME_FLAG : 0);
  const name = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
  return posix.normalize(name.replace(/^\/+/, ''));
}

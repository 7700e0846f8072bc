import { basename, join } from 'node:path';
import { InputError } from '../../protocol/errors.js';
import { parseDescription } from '../description/parse.js';
import type { ModelDescription } from '../description/types.js';
import { withArchive } from './zip.js';

const DESCRIPTION = 'modelDescription.xml';

/** What is known of an FMU without unpacking it. */
export interface FmuFile {
  path: string;
  description: ModelDescription;
  /** Its files, from the folder of the description. */
  files: readonly string[];
  /** The folders under binaries/ that hold something. */
  platforms: readonly string[];
  hasSources: boolean;
  /** Leaves out the documentation, and the sources unless they are wanted. Returns the folder of the description. */
  unpackInto(folder: string, withSources?: boolean): Promise<string>;
}

export function readFmuFile(path: string): Promise<FmuFile> {
  return withArchive(path, async (archive) => {
    const name = findDescription(archive.names, basename(path));
    const root = name.slice(0, -DESCRIPTION.length);
    const files = archive.names
      .filter((file) => file.startsWith(root) && !file.endsWith('/'))
      .map((file) => file.slice(root.length));
    return {
      path,
      description: parseDescription(await archive.read(name), `${basename(path)}/${name}`),
      files,
      platforms: [...new Set(files.flatMap((file) => /^binaries\/([^/]+)\//.exec(file)?.[1] ?? []))].sort(),
      hasSources: files.some((file) => /^sources\/.*\.c(c|pp|xx)?$/i.test(file)),
      async unpackInto(folder, withSources) {
        const unwanted = [`${root}documentation/`, ...(withSources ? [] : [`${root}sources/`])];
        const isWanted = (entry: string): boolean => !unwanted.some((part) => entry.startsWith(part));
        await withArchive(path, (again) => again.extractTo(folder, again.names.filter(isWanted)));
        return join(folder, root);
      },
    };
  });
}

/** Whoever zips an edited FMU again tends to zip its folder, so the description may lie one level down. */
function findDescription(names: readonly string[], label: string): string {
  const found = names.filter((name) => /^([^/]+\/)?modelDescription\.xml$/i.test(name));
  const name = found.find((candidate) => !candidate.includes('/')) ?? (found.length === 1 ? found[0] : undefined);
  if (name === undefined) throw new InputError(`${label} is not an FMU: it has no ${DESCRIPTION}`);
  return name;
}

import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packagePath, simgateVersion } from '../../platform/package-path.js';
import { LIBRARY_SUFFIX, PLATFORM_FOLDERS } from '../../platform/shared-library.js';
import { InputError, messageOf } from '../../protocol/errors.js';
import type { FmuFile } from '../archive/fmu-file.js';
import { words } from '../description/reader.js';
import { childrenNamed, parseXml, type XmlElement } from '../description/xml.js';
import type { InterfaceKind } from './binary.js';
import type { FmuHost } from './instance.js';

/** Files under sources/ that are compiled with the same flags. */
interface SourceSet {
  files: readonly string[];
  flags: readonly string[];
}

interface Recipe {
  sets: SourceSet[];
  libraries: string[];
}

const LIBRARY = `model${LIBRARY_SUFFIX}`;
const CPP_FILE = /\.(cc|cpp|cxx)$/i;
/** Generated code is often older than the compiler, whose defaults have become stricter. */
const C_DIALECT = ['-std=gnu11', '-fcommon'];
/** Sources that were only ever built on Windows use its spelling of this POSIX function. */
const PORTABILITY = ['-D_strdup=strdup'];

/** Builds the FMU that is unpacked at `root`, unless the cache has it, and returns the path of the library. */
export async function compileFmu(file: FmuFile, kind: InterfaceKind, root: string, host: FmuHost): Promise<string> {
  const sources = join(root, 'sources');
  const recipe = describedRecipe(file, kind, sources) ?? plainRecipe(file, kind, sources);
  const [cc, cxx] = [words(process.env.CC || 'cc'), words(process.env.CXX || 'c++')];
  const contents = file.files
    .filter((name) => name.startsWith('sources/') && existsSync(join(root, name)))
    .flatMap((name) => [name, readFileSync(join(root, name))]);
  const fingerprint = [
    'fmu',
    simgateVersion(),
    PLATFORM_FOLDERS[0],
    JSON.stringify([recipe, cc, cxx, PORTABILITY]),
    ...contents,
  ];

  const folder = await host.cachedFolder(fingerprint, async (draft) => {
    host.inform(`compiling ${basename(file.path)}`);
    const run = (command: readonly string[]): Promise<string> =>
      host.runTool(command, { cwd: sources }).catch((error: unknown) => {
        throw new InputError(`cannot compile ${basename(file.path)}: ${messageOf(error)}`, {
          hint: 'It needs a C compiler, which CC may name, and any library that its sources use.',
        });
      });
    const objects: string[] = [];
    for (const { files, flags } of recipe.sets) {
      for (const name of files) {
        objects.push(join(draft, `${objects.length}.o`));
        const compiler = CPP_FILE.test(name) ? cxx : [...cc, ...C_DIALECT];
        const includes = ['-I.', ...PORTABILITY, ...flags, `-I${packagePath('native/include')}`];
        await run([...compiler, '-O2', '-fPIC', '-w', ...includes, '-c', `./${name}`, '-o', objects.at(-1)!]);
      }
    }
    const linker = recipe.sets.some(({ files }) => files.some((name) => CPP_FILE.test(name))) ? cxx : cc;
    await run([...linker, '-shared', '-o', join(draft, LIBRARY), ...objects, ...recipe.libraries, '-lm']);
    objects.forEach((object) => rmSync(object));
  });
  return join(folder, LIBRARY);
}

/** From buildDescription.xml. Its compilerOptions are for one compiler alone, and are left out. */
function describedRecipe(file: FmuFile, kind: InterfaceKind, sources: string): Recipe | undefined {
  const path = join(sources, 'buildDescription.xml');
  if (!existsSync(path)) return undefined;
  const root = parseXml(readFileSync(path), `${basename(file.path)}/sources/buildDescription.xml`);
  const suitable = childrenNamed(root, 'BuildConfiguration').filter(
    ({ attributes: { modelIdentifier, platform } }) =>
      modelIdentifier === file.description[kind]!.modelIdentifier && (!platform || PLATFORM_FOLDERS.includes(platform)),
  );
  const configuration = suitable.find(({ attributes }) => attributes.platform) ?? suitable[0];
  if (!configuration) return undefined;
  const names = (parent: XmlElement, element: string): string[] =>
    childrenNamed(parent, element).map(({ attributes }) => withSlashes(attributes.name ?? ''));
  const definitions = (set: XmlElement): string[] =>
    childrenNamed(set, 'PreprocessorDefinition')
      .filter(({ attributes }) => attributes.optional !== 'true')
      .map(({ attributes: { name, value } }) => `-D${name}${value === undefined ? '' : `=${value}`}`);
  return {
    sets: childrenNamed(configuration, 'SourceFileSet').map((set) => ({
      files: names(set, 'SourceFile'),
      flags: [...definitions(set), ...names(set, 'IncludeDirectory').map((folder) => `-I./${folder}`)],
    })),
    libraries: names(configuration, 'Library').map((name) => `-l${name}`),
  };
}

/** The files that the model description lists; or else all.c, which by custom includes the rest; or else all. */
function plainRecipe(file: FmuFile, kind: InterfaceKind, sources: string): Recipe {
  const listed = file.description[kind]!.sourceFiles.map(withSlashes);
  const present = readdirSync(sources).sort();
  const files = listed.length > 0 ? listed : present.includes('all.c') ? ['all.c'] : present;
  return {
    sets: [{ files: files.filter((name) => /\.c$/i.test(name) || CPP_FILE.test(name)), flags: [] }],
    libraries: [],
  };
}

function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

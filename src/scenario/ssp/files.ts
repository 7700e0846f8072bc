// Follows the URIs of an SSP system to files, unpacking archives on the way.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import { parseXml, readFmuFile, withArchive, type ModelDescription } from '../../fmi/index.js';
import { isWindows } from '../../platform/system.js';
import { InputError, isInputError, suggest } from '../../protocol/errors.js';
import { displayPath } from '../yaml.js';
import { Element, type SspFile } from './element.js';
import { checkDocument } from './vocabulary.js';

export type { SspFile };

/** How libcosim and Ecos ask for an FMU to run in a process of its own. */
const LOCAL_PROXY = /^proxyfmu:\/\/localhost\?file=/i;

const DEFAULT_DEFINITION = 'SystemStructure.ssd';

const MEDIA_TYPES = {
  ParameterSet: 'application/x-ssp-parameter-set',
  ParameterMapping: 'application/x-ssp-parameter-mapping',
  SignalDictionary: 'application/x-ssp-signal-dictionary',
};

/** Reads and unpacks each file once, however many components use it. */
export class Files {
  private readonly documents = new Map<string, Element>();
  private readonly descriptions = new Map<string, ModelDescription>();
  private readonly folders = new Map<string, string>();

  constructor(private readonly temporaryFolder: () => string) {}

  /** The root element of the .ssd, or of the .ssp's default definition. */
  async open(path: string): Promise<Element> {
    const file = existingFile(path);
    const definition = extname(path).toLowerCase() === '.ssd' ? file : await this.definitionIn(file);
    return this.document(definition, 'SystemStructureDescription');
  }

  async definitionIn(file: SspFile, name = DEFAULT_DEFINITION): Promise<SspFile> {
    const inside = await this.inside(file);
    const names = readdirSync(inside.archive!, { recursive: true, encoding: 'utf8' }).filter((n) => /\.ssd$/i.test(n));
    // Whoever zips an edited package again tends to zip its folder, so the file may lie one level down.
    const nested = names.filter((candidate) => candidate.split(sep).slice(1).join(sep) === name);
    const found = names.includes(name) ? name : nested.length === 1 ? nested[0] : undefined;
    if (found) return { ...inside, path: join(inside.archive!, found), label: `${file.label}/${found}` };
    const hint = names.length > 0 ? `It has ${names.join(', ')}. Unpack it and run one of those.` : undefined;
    throw new InputError(`${file.label} has no ${name}`, { hint });
  }

  document(file: SspFile, tag: string): Element {
    const root = this.documents.get(file.path) ?? readXml(file);
    if (!this.documents.has(file.path) || root.tag !== tag) checkDocument(root, tag);
    this.documents.set(file.path, root);
    return root;
  }

  async description({ path }: SspFile, component: Element): Promise<ModelDescription> {
    try {
      if (!this.descriptions.has(path)) this.descriptions.set(path, (await readFmuFile(path)).description);
      return this.descriptions.get(path)!;
    } catch (error) {
      throw isInputError(error) ? component.fail(error.message, error.hint) : error;
    }
  }

  /** What an element holds inline, or else in the file that its `source` names. */
  async content(user: Element, tag: keyof typeof MEDIA_TYPES, inline?: Element, component?: SspFile): Promise<Element> {
    const type = user.optional('type') ?? MEDIA_TYPES[tag];
    if (type !== MEDIA_TYPES[tag]) user.fail(`<${user.tag}> of type ${type} is not supported`);
    if (!user.optional('source')) return inline ?? user.fail(`<${user.tag}> has neither a source nor a <${tag}>`);
    if (inline) user.fail(`<${user.tag}> has both a source and a <${tag}>`);
    return this.document(this.locate(user, await this.baseOf(user, component)).file, tag);
  }

  /** Resolves the element's `source`. */
  locate(user: Element, base: SspFile): { file: SspFile; fragment?: string } {
    const source = user.required('source');
    const written = source
      .replace(LOCAL_PROXY, '')
      .replaceAll('\\', '/')
      .replace(/^file:(\/\/(localhost)?(?=\/))?/i, '');
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(written)) {
      user.fail(`the source ${source} is not supported`, 'Put the file with the system, and give its relative path.');
    }
    const fileAt = (reference: string): SspFile => {
      // file:///C:/ has a slash before the drive.
      const local = isWindows ? reference.replace(/^\/(?=[a-z]:)/i, '') : reference;
      const path = local === '' ? base.path : resolve(dirname(base.path), local);
      if (base.archive && !path.startsWith(base.archive + sep)) user.fail(`${source} lies outside the package`);
      return { ...base, path, label: join(dirname(base.label), relative(dirname(base.path), path)) };
    };
    const [reference, fragment] = written.split('#').map((part) => unescape(part));
    const file = fileAt(reference);
    if (isFile(file.path)) return { file, fragment };
    // Some tools write a file's name as it is, with no escapes.
    if (isFile(fileAt(written).path)) return { file: fileAt(written) };
    return user.fail(`there is no file ${file.label}`, nearestName(file.path));
  }

  private async baseOf(user: Element, component: SspFile | undefined): Promise<SspFile> {
    const base = user.optional('sourceBase') ?? 'SSD';
    if (base === 'SSD') return user.file;
    if (base !== 'component' || !component) user.fail(`sourceBase="${base}" is not supported here`);
    return this.documents.has(component.path) ? component : this.inside(component);
  }

  /** A stand-in for a file at the top of the archive, for references to start from. */
  private async inside({ path, label }: SspFile): Promise<SspFile> {
    const archive = this.folders.get(path) ?? this.temporaryFolder();
    if (!this.folders.has(path)) await withArchive(path, (opened) => opened.extractTo(archive));
    this.folders.set(path, archive);
    return { path: join(archive, DEFAULT_DEFINITION), label: `${label}/${DEFAULT_DEFINITION}`, archive };
  }
}

export function existingFile(path: string): SspFile {
  const file = { path: resolve(path), label: displayPath(resolve(path)) };
  if (!isFile(file.path)) throw new InputError(`there is no file ${file.label}`);
  return file;
}

export function readXml(file: SspFile): Element {
  return new Element(parseXml(readFileSync(file.path), file.label), file);
}

export function asksForOwnProcess(component: Element): boolean {
  return LOCAL_PROXY.test(component.required('source'));
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function nearestName(path: string): string | undefined {
  try {
    const siblings = readdirSync(dirname(path)).filter((name) => extname(name) === extname(path).toLowerCase());
    return siblings.length > 0 ? suggest(basename(path), siblings) : undefined;
  } catch {
    return undefined;
  }
}

import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../src/platform/package-path.js';
import type { Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { type Build, cachedBuild } from '../sdk/cpp/host/cmake.js';
import { contentsOf, filesUnder, isCppSource, stampOf, withHeaders } from '../sdk/cpp/host/files.js';
import type { Inet } from './inet.js';
import type { Installation } from './installation.js';

export interface ModelSources {
  /** Files, and folders to search. */
  sources: string[];
  includes: string[];
  libraries: string[];
  inet?: Inet;
}

const own = (path: string): string => packagePath('plugins/omnetpp', path);

/** The path of the library with the scheduler and the gateway. */
export async function buildBridge(omnetpp: Installation, setup: Setup): Promise<string> {
  const fingerprint = contentsOf(['ned', 'src'].map(own).flatMap(filesUnder));
  const build = { title: 'the OMNeT++ bridge', variables: { PARTS: 'bridge' }, fingerprint };
  return join(await buildOn(omnetpp, build, setup), 'libsimgate_omnetpp.so');
}

/** The path of the library with the applications and the mobility module. */
export async function buildInetBridge(inet: Inet, omnetpp: Installation, setup: Setup): Promise<string> {
  const bridgeHeaders = filesUnder(own('src')).filter((file) => file.endsWith('.h'));
  const fingerprint = [...contentsOf([...filesUnder(own('inet')), ...bridgeHeaders]), stampOf(inet.library)];
  const build = { title: 'the INET bridge', variables: { PARTS: 'inet', INET: inet.root }, fingerprint };
  return join(await buildOn(omnetpp, build, setup), 'libsimgate_inet.so');
}

/** The path of a library with the user's modules and messages. */
export async function buildModel(model: ModelSources, omnetpp: Installation, setup: Setup): Promise<string> {
  const files = [...new Set(model.sources.flatMap(filesUnder))];
  const messages = files.filter((file) => file.endsWith('.msg'));
  const generated = messages.map((message) => message.replace(/\.msg$/, '_m.cc'));
  const sources = files.filter((file) => isCppSource(file) && !generated.includes(file));
  if (sources.length === 0) throw new InputError('the sources have no .cc, .cpp or .cxx file', { key: ['sources'] });
  messages.forEach(refuseStaleHeader);

  const roots = model.sources.filter((path) => statSync(path).isDirectory());
  const includes = [...new Set([...roots, ...model.includes, ...messages.map(dirname)])];
  const variables = {
    PARTS: 'model',
    SOURCES: sources,
    MESSAGES: messages,
    INCLUDES: includes,
    LIBRARIES: model.libraries,
    INET: model.inet?.root ?? '',
  };
  const fingerprint = [
    ...contentsOf(withHeaders([...sources, ...messages], includes)),
    ...model.libraries.concat(model.inet?.library ?? []).map(stampOf),
  ];
  const build = { title: 'the OMNeT++ model', key: ['sources'], variables, fingerprint };
  return join(await buildOn(omnetpp, build, setup), 'libmodel.so');
}

/** A header that the user's own build left beside a .msg file is found before the one generated here. */
function refuseStaleHeader(message: string): void {
  const header = message.replace(/\.msg$/, '_m.h');
  if ((statSync(header, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) >= statSync(message).mtimeMs) return;
  throw new InputError(`${header} is older than the .msg file that it was generated from`, {
    key: ['sources'],
    hint: 'Delete it, or run your own make again.',
  });
}

function buildOn(omnetpp: Installation, build: Omit<Build, 'recipe'>, setup: Setup): Promise<string> {
  const variables = { OMNETPP: omnetpp.root, ...build.variables };
  const fingerprint = [stampOf(omnetpp.runner), ...contentsOf(filesUnder(own('include'))), ...build.fingerprint];
  return cachedBuild({ ...build, recipe: own('omnetpp.cmake'), variables, fingerprint }, setup);
}

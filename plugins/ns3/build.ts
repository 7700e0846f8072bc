import { basename, join } from 'node:path';
import { packagePath } from '../../src/platform/package-path.js';
import type { Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { type Build, cachedBuild } from '../sdk/cpp/host/cmake.js';
import { contentsOf, filesUnder, isCppSource, stampOf, withHeaders } from '../sdk/cpp/host/files.js';
import type { Installation } from './installation.js';
import type { MediumKind } from './topology.js';

export interface Program {
  sources: string[];
  includes: string[];
  /** Paths, or names as the linker's -l takes them. */
  libraries: string[];
}

const own = (path: string): string => packagePath('plugins/ns3', path);

/** The path of the user's program, compiled. */
export async function buildProgram(program: Program, ns3: Installation, setup: Setup): Promise<string> {
  const { sources, includes, libraries } = program;
  const variables = { SOURCES: sources, INCLUDES: includes, LIBRARIES: libraries, BRIDGE: await bridge(ns3, setup) };
  const fingerprint = [
    ...contentsOf(withHeaders(sources, includes)),
    ...libraries.filter((library) => library.includes('/')).map(stampOf),
  ];
  const build = { title: basename(sources[0]), key: ['program'], variables, fingerprint };
  return join(await buildOn(ns3, [...ns3.libraries.keys()], build, setup), 'program');
}

const WIRED_MODULES = ['core', 'network', 'internet', 'traffic-control', 'point-to-point', 'csma'];
const RADIOS = [
  { kind: 'wifi', source: 'wifi.cpp', modules: ['wifi', 'mobility', 'propagation'] },
  { kind: '802.15.4', source: 'lr_wpan.cpp', modules: ['lr-wpan', 'sixlowpan', 'spectrum', 'mobility', 'propagation'] },
] as const;

/** The path of the ready program, compiled with every radio that this ns-3 has, so that one build serves all. */
export async function buildTopologyProgram(kinds: Set<MediumKind>, ns3: Installation, setup: Setup): Promise<string> {
  const radios = RADIOS.filter(({ kind, modules }) => kinds.has(kind) || modules.every((m) => ns3.libraries.has(m)));
  const modules = new Set([...WIRED_MODULES, ...radios.flatMap((radio) => radio.modules)]);
  const leftOut: string[] = RADIOS.filter((radio) => !radios.includes(radio)).map(({ source }) => source);
  const files = filesUnder(own('topology'));
  const sources = files.filter((file) => isCppSource(file) && !leftOut.includes(basename(file)));
  const variables = { SOURCES: sources, AS_ONE_UNIT: 'ON', BRIDGE: await bridge(ns3, setup) };
  const build = { title: 'the ns-3 topology program', variables, fingerprint: contentsOf(files) };
  return join(await buildOn(ns3, [...modules], build, setup), 'program');
}

async function bridge(ns3: Installation, setup: Setup): Promise<string> {
  const fingerprint = contentsOf([own('include'), own('src')].flatMap(filesUnder));
  const build = { title: 'the ns-3 bridge', variables: {}, fingerprint };
  const modules = ['core', 'network', ...(ns3.libraries.has('internet') ? ['internet'] : [])];
  return join(await buildOn(ns3, modules, build, setup), 'libsimgate_ns3.so');
}

function buildOn(ns3: Installation, modules: string[], build: Omit<Build, 'recipe'>, setup: Setup): Promise<string> {
  const libraries = modules.map((module) => {
    const library = ns3.libraries.get(module);
    if (library) return library;
    throw new InputError(`${build.title} needs the module ${module}, which this ns-3 lacks`, {
      hint: 'Add it to --enable-modules of `./ns3 configure`, and build ns-3 again.',
    });
  });
  const variables = {
    NS3_INCLUDE: ns3.include,
    NS3_LIBRARIES: libraries,
    NS3_DEFINITIONS: ns3.definitions,
    NS3_STANDARD: String(ns3.cppStandard),
    ...build.variables,
  };
  const fingerprint = [...libraries.map(stampOf), ...build.fingerprint];
  return cachedBuild({ ...build, recipe: own('ns3.cmake'), variables, fingerprint }, setup);
}

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../src/protocol/errors.js';
import { namesIn } from '../sdk/cpp/host/files.js';

export interface Installation {
  include: string;
  /** The shared library of each module, by the module's name. */
  libraries: Map<string, string>;
  /** The macros of its build profile. */
  definitions: string[];
  cppStandard: number;
}

const SYSTEM_PREFIXES = ['/usr/local', '/usr'];
const OLDEST_RELEASE = 37;

const CHECKS = ['NS3_LOG_ENABLE', 'NS3_ASSERT_ENABLE'];
/** By the ending that a build profile gives its libraries, the fastest first. */
const PROFILES = {
  '-optimized': ['NS3_BUILD_PROFILE_OPTIMIZED'],
  '-release': ['NS3_BUILD_PROFILE_RELEASE'],
  '': ['NS3_BUILD_PROFILE_RELEASE'],
  '-minsizerel': ['NS3_BUILD_PROFILE_RELEASE'],
  '-relwithdebinfo': ['NS3_BUILD_PROFILE_DEBUG', ...CHECKS],
  '-default': ['NS3_BUILD_PROFILE_DEBUG', ...CHECKS],
  '-debug': ['NS3_BUILD_PROFILE_DEBUG', ...CHECKS],
};
/** Of libraries that are no module of the chosen profile. */
const OTHER_ENDINGS = ['-test', ...Object.keys(PROFILES).filter(Boolean)];

/** The ns-3 at `home`, else at NS3_HOME, else the system's. */
export function findNs3(home?: string): Installation {
  const chosen = home ?? (process.env.NS3_HOME || undefined);
  const prefixes = chosen === undefined ? SYSTEM_PREFIXES : [resolve(chosen, 'build'), resolve(chosen)];
  for (const prefix of prefixes) {
    const installation = installationAt(prefix);
    if (installation) return installation;
  }
  const where = chosen === undefined ? '' : ` in ${chosen}${home === undefined ? ', which NS3_HOME names' : ''}`;
  throw new InputError(`ns-3 was not found${where}`, {
    key: home === undefined ? undefined : ['home'],
    hint:
      'Install it (on Debian or Ubuntu: apt install libns3-dev), or set NS3_HOME or the key `home` ' +
      'to an ns-3 tree in which `./ns3 build` has run.',
  });
}

function installationAt(prefix: string): Installation | undefined {
  const include = join(prefix, 'include');
  if (!existsSync(join(include, 'ns3/simulator.h'))) return undefined;
  const multiarch = namesIn(join(prefix, 'lib')).filter((name) => name.includes('-linux-'));
  for (const folder of ['lib', 'lib64', ...multiarch.map((name) => `lib/${name}`)]) {
    const names = namesIn(join(prefix, folder));
    for (const [profile, definitions] of Object.entries(PROFILES)) {
      const core = names.findLast((name) => new RegExp(`^libns3.*-core${profile}\\.so$`).test(name));
      if (!core) continue;
      const [start, end] = core.split('core');
      const libraries = new Map<string, string>();
      for (const name of names.filter((name) => name.startsWith(start) && name.endsWith(end))) {
        const module = name.slice(start.length, -end.length);
        if (!OTHER_ENDINGS.some((ending) => module.endsWith(ending))) libraries.set(module, join(prefix, folder, name));
      }
      return { include, libraries, definitions, cppStandard: cppStandardOf(releaseOf(core, names)) };
    }
  }
  return undefined;
}

/** 37 for ns-3.37, from libns3.37-core.so or Debian's libns3-core.so.37. A development tree counts as the newest. */
function releaseOf(core: string, names: readonly string[]): number {
  const versioned = names.findLast((name) => name.startsWith(`${core}.`))?.slice(core.length + 1);
  return parseInt(/^libns3\.(\d+)/.exec(core)?.[1] ?? versioned ?? '') || Infinity;
}

function cppStandardOf(release: number): number {
  if (release < OLDEST_RELEASE) {
    throw new InputError(`ns-3.${release} is too old`, {
      hint: `Set NS3_HOME or the key \`home\` to a built tree of ns-3.${OLDEST_RELEASE} or later.`,
    });
  }
  return release < 41 ? 17 : release < 46 ? 20 : 23;
}

import { statSync } from 'node:fs';
import * as z from 'zod';
import { type Command, definePlugin, type Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { existingPath, filesUnder, isCppSource, paths } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import { buildProgram, buildTopologyProgram, type Program } from './build.js';
import { findNs3, type Installation } from './installation.js';
import { isAttribute, only, settingsEnvironment, unreadBy } from './settings.js';
import { topologyKeys } from './topology-keys.js';
import { describeTopology } from './topology.js';

const programKeys = { program: paths.optional(), includes: paths.optional(), libraries: paths.optional() };

const options = z.strictObject({
  ...programKeys,
  ...topologyKeys,
  executable: z.string().optional(),
  home: z.string().optional(),
  seed: z.int().nonnegative().optional(),
});

type Options = z.output<typeof options>;

export default definePlugin({
  options,
  async create(given, setup): Promise<Command> {
    checkKind(given);
    const started = await (given.program || given.executable ? ownProgram : readyProgram)(given, setup);
    // ns-3 promises independent streams for different run numbers, not for different values of RngSeed.
    const globals = [process.env.NS_GLOBAL_VALUE, `RngRun=${given.seed ?? setup.seed}`];
    return { ...started, env: { ...started.env, NS_GLOBAL_VALUE: globals.filter(Boolean).join(';') } };
  },
});

function checkKind(given: Options): void {
  const hint = 'Give `program`, your own C++, or `executable`, your own build, or else `links`, `lans` or `radios`.';
  const networkKeys = Object.keys(topologyKeys);
  const refuse = (keys: string[], when: string): void => {
    const stray = keys.find((key) => key in given);
    if (stray) throw new InputError(`"${stray}" has no use ${when}`, { key: [stray], hint });
  };
  if (given.executable) return refuse([...networkKeys, ...Object.keys(programKeys), 'home'], 'with an executable');
  if (given.program) return refuse(networkKeys, 'with a program');
  if (!networkKeys.some((key) => key in given)) throw new InputError('it has no program and no network', { hint });
  refuse(Object.keys(programKeys), 'without a program');
}

async function ownProgram(given: Options, setup: Setup): Promise<Command> {
  const { parameters } = setup;
  const flags = parameterFlags(parameters);
  const program = given.program && programOf(given, setup);
  const executable = program ? await buildProgram(program, ns3Of(given, setup), setup) : executableOf(given, setup);
  return {
    command: [executable, ...flags],
    env: settingsEnvironment(parameters, unreadBy(executable, program, parameters)),
  };
}

async function readyProgram(given: Options, setup: Setup): Promise<Command> {
  const attributes = only(setup.parameters, isAttribute);
  const settings = only(setup.parameters, (name) => !isAttribute(name));
  const ns3 = ns3Of(given, setup);
  const { kinds, parameters } = describeTopology(given, settings, setup);
  const env = settingsEnvironment(attributes, attributes);
  return { command: [await buildTopologyProgram(kinds, ns3, setup)], parameters, env };
}

function ns3Of({ home }: Options, setup: Setup): Installation {
  return findNs3(home === undefined ? undefined : existingPath(home, 'home', setup));
}

function executableOf({ executable = '' }: Options, setup: Setup): string {
  const path = setup.resolvePath(executable, 'executable');
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  throw new InputError(`there is no program ${path}`, { key: ['executable'], hint: 'Build it first.' });
}

function programOf({ program = [], includes = [], libraries = [] }: Options, setup: Setup): Program {
  const sources = program.flatMap((path) => filesUnder(existingPath(path, 'program', setup))).filter(isCppSource);
  if (sources.length === 0) throw new InputError('the program has no .cc, .cpp or .cxx file', { key: ['program'] });
  return {
    sources,
    includes: includes.map((path) => existingPath(path, 'includes', setup)),
    libraries: libraries.map((name) => (/\/|\.(so|a)$/.test(name) ? existingPath(name, 'libraries', setup) : name)),
  };
}

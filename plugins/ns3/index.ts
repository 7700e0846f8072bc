import { z } from 'zod';
import { type Command, definePlugin, type Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { existingPath, filesUnder, isCppSource, paths } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import { buildProgram, buildTopologyProgram, type Program } from './build.js';
import { findNs3 } from './installation.js';
import { isAttribute, only, settingsEnvironment, unreadBy } from './settings.js';
import { topologyKeys } from './topology-keys.js';
import { describeTopology } from './topology.js';

const programKeys = { program: paths.optional(), includes: paths.optional(), libraries: paths.optional() };

const options = z.strictObject({
  ...programKeys,
  ...topologyKeys,
  home: z.string().optional(),
  seed: z.int().nonnegative().optional(),
});

type Options = z.output<typeof options>;

export default definePlugin({
  options,
  async create(given, setup): Promise<Command> {
    checkKind(given);
    const ns3 = findNs3(given.home === undefined ? undefined : existingPath(given.home, 'home', setup));
    // ns-3 promises independent streams for different run numbers, not for different values of RngSeed.
    const globals = [process.env.NS_GLOBAL_VALUE, `RngRun=${given.seed ?? setup.seed}`];
    const env = { NS_GLOBAL_VALUE: globals.filter(Boolean).join(';') };
    const { parameters } = setup;
    if (given.program) {
      const flags = parameterFlags(parameters);
      const program = programOf(given, setup);
      const executable = await buildProgram(program, ns3, setup);
      const settings = settingsEnvironment(parameters, unreadBy(executable, program, parameters));
      return { command: [executable, ...flags], env: { ...env, ...settings } };
    }
    const attributes = only(parameters, isAttribute);
    const settings = settingsEnvironment(attributes, attributes);
    const topology = describeTopology(
      given,
      only(parameters, (name) => !isAttribute(name)),
      setup,
    );
    const executable = await buildTopologyProgram(topology.kinds, ns3, setup);
    return { command: [executable], parameters: topology.parameters, env: { ...env, ...settings } };
  },
});

function checkKind(given: Options): void {
  const hint = 'Give either `program`, your own C++, or `links`, `lans` or `radios` for the ready program.';
  if (!given.program && !Object.keys(topologyKeys).some((key) => key in given)) {
    throw new InputError('it has no program and no network', { hint });
  }
  const stray = Object.keys(given.program ? topologyKeys : programKeys).find((key) => key in given);
  if (!stray) return;
  throw new InputError(`"${stray}" has no use ${given.program ? 'with' : 'without'} a program`, { key: [stray], hint });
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

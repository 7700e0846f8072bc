import { z } from 'zod';
import { type Command, definePlugin, type Setup } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { existingPath, filesUnder, isCppSource, paths } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import { buildProgram, buildTopologyProgram, type Program } from './build.js';
import { findNs3 } from './installation.js';
import { describeTopology, topologyKeys } from './topology.js';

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
    if (given.program) {
      const flags = parameterFlags(setup.parameters);
      return { command: [await buildProgram(programOf(given, setup), ns3, setup), ...flags], env };
    }
    const parameters = describeTopology(given, setup.parameters);
    return { command: [await buildTopologyProgram(ns3, setup)], parameters, env };
  },
});

function checkKind(given: Options): void {
  const hint = 'Give either `program`, your own C++, or `links` and `flows` for the ready program.';
  if (!given.program && !given.flows) throw new InputError('it has no program and no flows', { hint });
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

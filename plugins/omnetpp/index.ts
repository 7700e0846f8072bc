import { dirname } from 'node:path';
import { z } from 'zod';
import { type Command, definePlugin, type Setup } from '../../src/protocol/definition.js';
import { existingPath, paths } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import { buildBridge, buildModel } from './build.js';
import { findOmnetpp } from './installation.js';

/** OMNeT++ multiplies a seed set by its number of generators, in an int. */
const SEED_SETS = 2 ** 21;

/** OMNeT++ names its result files after the section and the run. Only models started by one thread are compared. */
async function warnOfSharedResults(run: unknown[], setup: Setup): Promise<void> {
  const key = JSON.stringify(['omnetpp results', ...run, setup.parameters['result-dir']]);
  const first = await setup.shared(key, async () => setup.name);
  if (first === setup.name) return;
  setup.warn(`it writes the same OMNeT++ result files as "${first}"; give each a result-dir under parameters`);
}

export default definePlugin({
  options: z.strictObject({
    ini: z.string().default('omnetpp.ini'),
    config: z.string().optional(),
    run: z.int().nonnegative().default(0),
    seed: z.int().nonnegative().optional(),
    nedPath: paths.default([]),
    sources: paths.default([]),
    includes: paths.default([]),
    libraries: paths.default([]),
    executable: z.string().optional(),
    home: z.string().optional(),
  }),

  async create(options, setup): Promise<Command> {
    const [nedPath, sources, includes, libraries] = (['nedPath', 'sources', 'includes', 'libraries'] as const).map(
      (key) => options[key].map((path) => existingPath(path, key, setup)),
    );
    const ini = existingPath(options.ini, 'ini', setup);
    const executable = options.executable && existingPath(options.executable, 'executable', setup);
    const flags = parameterFlags({
      'cmdenv-performance-display': false,
      'seed-set': options.seed ?? setup.seed % SEED_SETS,
      ...setup.parameters,
      'scheduler-class': 'simgate::Scheduler',
    });
    const omnetpp = findOmnetpp(options.home && existingPath(options.home, 'home', setup));

    await warnOfSharedResults([ini, options.config ?? 'General', options.run], setup);

    const loaded = [await buildBridge(omnetpp, setup), ...libraries];
    if (sources.length > 0) loaded.push(await buildModel({ sources, includes, libraries }, omnetpp, setup));
    const command = [
      executable || omnetpp.runner,
      ...['-u', 'Cmdenv', '-s', '-f', ini, '-r', String(options.run)],
      ...(options.config ? ['-c', options.config] : []),
      ...nedPath.flatMap((folder) => ['-n', folder]),
      ...loaded.flatMap((library) => ['-l', library]),
      ...flags,
    ];
    return { command, cwd: dirname(ini) };
  },
});

import { delimiter, dirname, join } from 'node:path';
import * as z from 'zod';
import { type Command, definePlugin, type Setup } from '../../src/protocol/definition.js';
import { existingPath, paths } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import { buildBridge, buildInetBridge, buildModel } from './build.js';
import { readConfiguration, seedSetOf, warnOfIgnored } from './configuration.js';
import { excludedPackages, findInet, nedFoldersAround } from './inet.js';
import { findOmnetpp } from './installation.js';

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
    inet: z.union([z.boolean(), z.string()], "expected true, or INET's folder").default(false),
  }),

  async create(options, setup): Promise<Command> {
    const [nedPath, sources, includes, libraries] = (['nedPath', 'sources', 'includes', 'libraries'] as const).map(
      (key) => options[key].map((path) => existingPath(path, key, setup)),
    );
    const ini = existingPath(options.ini, 'ini', setup);
    const executable = options.executable && existingPath(options.executable, 'executable', setup);
    const given = parameterFlags(setup.parameters);
    const omnetpp = findOmnetpp(options.home && existingPath(options.home, 'home', setup));
    const inet = options.inet
      ? findInet(options.inet === true ? undefined : existingPath(options.inet, 'inet', setup))
      : undefined;

    await warnOfSharedResults([ini, options.config ?? 'General', options.run], setup);

    const bridge = await buildBridge(omnetpp, setup);
    const loaded = [bridge, ...(inet ? [inet.library, await buildInetBridge(inet, omnetpp, setup)] : []), ...libraries];
    if (sources.length > 0) loaded.push(await buildModel({ sources, includes, libraries, inet }, omnetpp, setup));
    const start = [
      executable || omnetpp.runner,
      ...['-u', 'Cmdenv', '-s', '-f', ini, '-r', String(options.run)],
      ...(options.config ? ['-c', options.config] : []),
      ...loaded.flatMap((library) => ['-l', library]),
    ];
    const cwd = dirname(ini);
    // A program that is linked with an installed bridge must get this one in its place, not both.
    const env = { LD_LIBRARY_PATH: [dirname(bridge), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter) };
    const configuration = await readConfiguration([...start, ...given], { cwd, env }, setup);
    warnOfIgnored(configuration, setup);

    if (inet) {
      if (nedPath.length === 0 && !configuration.has('ned-path')) nedPath.push(...nedFoldersAround(ini, inet));
      nedPath.push(join(inet.root, 'src'));
    }
    // The libraries carry the package simgate. A copy on the NED path is for runs without them.
    const excluded = ['simgate', ...(inet ? excludedPackages(ini, inet) : [])];
    const flags = parameterFlags({
      'cmdenv-performance-display': false,
      // With no debugger, an error would end the process before its text is out.
      'debug-on-errors': false,
      'seed-set': options.seed ?? seedSetOf(configuration, options.run, setup),
      ...setup.parameters,
      'scheduler-class': 'simgate::Scheduler',
    });
    const command = [...start, ...nedPath.flatMap((folder) => ['-n', folder]), '-x', excluded.join(';'), ...flags];
    return { command, cwd, env };
  },
});

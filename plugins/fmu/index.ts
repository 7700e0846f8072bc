import { readFmuFile, timeUnitOf } from '../../src/fmi/index.js';
import { serveFmu } from '../../src/fmi/remote/serve.js';
import { definePlugin } from '../../src/protocol/definition.js';
import { firstDateOf } from '../../src/tables/index.js';
import { FmuSystem } from './coupling/fmu-system.js';
import { joinablePorts } from './coupling/joinable-ports.js';
import { LoneFmu } from './lone-fmu.js';
import { readBlueprint } from './model/assemble.js';
import { fmuOptions, openOptionsOf } from './options.js';

export default definePlugin({
  options: fmuOptions,
  create: async (options, setup) => new LoneFmu(await readBlueprint(options, setup)),
  firstDate: ({ input }, setup) => input && firstDateOf(input, setup, 'input'),
  systems: {
    joinablePorts,
    create: (members, links) => new FmuSystem(members, links),
    serve: ({ options, setup }) =>
      serveFmu(setup.resolvePath(options.file, 'file'), setup, openOptionsOf(options, setup)),
  },
});

const MOST_LOCALS_RECORDED = 10;

/** What an FMU suggests for a run on its own. `record` is for one without outputs, whose table would be empty. */
export async function defaultExperiment(
  file: string,
): Promise<{ start?: number; stop?: number; name: string; record?: string[] }> {
  const { description } = await readFmuFile(file);
  const { defaultExperiment: experiment, modelName, variables, derivatives } = description;
  const inSeconds = (time?: number): number | undefined => time && time * timeUnitOf(description);
  const span = { start: inSeconds(experiment.startTime), stop: inSeconds(experiment.stopTime), name: modelName };
  if (variables.some(({ causality }) => causality === 'output')) return span;
  const states = derivatives.flatMap(({ variable }) => variable.derivativeOf ?? []);
  const locals = variables.filter(
    (v) => v.causality === 'local' && !v.aliasOf && !v.clock && v.variability !== 'constant',
  );
  const shown = states.length > 0 ? states : locals.slice(0, MOST_LOCALS_RECORDED);
  return { ...span, record: shown.map(({ name }) => name) };
}

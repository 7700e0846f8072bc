import { definePlugin } from '../../src/protocol/definition.js';
import { openFmu, readFmuFile } from '../../src/fmi/index.js';
import { loadDiscreteParts } from './discrete/load.js';
import { fmuOptions } from './options.js';
import { assemble } from './wrapper/assemble.js';
import { Wrapper } from './wrapper/wrapper.js';

export default definePlugin({
  options: fmuOptions,
  async create(options, setup) {
    const fmu = await openFmu(setup.resolvePath(options.file, 'file'), setup, { compile: options.compile });
    const discreteParts = await loadDiscreteParts(options, fmu.description, setup);
    return new Wrapper((context) => assemble({ fmu, options, setup, discreteParts, context }), setup.inform);
  },
});

const MOST_LOCALS_RECORDED = 10;

/** What an FMU suggests for a run on its own. `record` is for one without outputs, whose table would be empty. */
export async function defaultExperiment(
  file: string,
): Promise<{ start?: number; stop?: number; name: string; record?: string[] }> {
  const { defaultExperiment: experiment, modelName, variables, derivatives } = (await readFmuFile(file)).description;
  const span = { start: experiment.startTime, stop: experiment.stopTime, name: modelName };
  if (variables.some(({ causality }) => causality === 'output')) return span;
  const states = derivatives.flatMap(({ variable }) => variable.derivativeOf ?? []);
  const locals = variables.filter(
    (v) => v.causality === 'local' && !v.aliasOf && !v.clock && v.variability !== 'constant',
  );
  const shown = states.length > 0 ? states : locals.slice(0, MOST_LOCALS_RECORDED);
  return { ...span, record: shown.map(({ name }) => name) };
}

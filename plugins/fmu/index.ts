import { definePlugin } from '../../src/protocol/definition.js';
import { readFmuFile } from './archive/fmu-file.js';
import { loadDiscreteParts } from './discrete/load.js';
import { openFmu } from './fmi/open.js';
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

/** The span that an FMU suggests for a run on its own. */
export async function defaultExperiment(file: string): Promise<{ start?: number; stop?: number; name: string }> {
  const { defaultExperiment: experiment, modelName } = (await readFmuFile(file)).description;
  return { start: experiment.startTime, stop: experiment.stopTime, name: modelName };
}

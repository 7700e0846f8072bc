import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { root } from '../../support/tools.js';
import { lacksMosaik, mosaikModel, sink, underMosaik, underSimgate } from './support.js';

const read = (name) => readFileSync(join(root, 'examples/mosaik-feeder', name), 'utf8');
const files = { 'pv.csv': read('pv.csv'), 'houses.data': read('houses.data') };

describe.skipIf(lacksMosaik)('mosaik-csv, mosaik-householdsim and mosaik-pandapower-2', () => {
  it('give the values that they give under mosaik, to the last digit', { timeout: 300_000 }, async () => {
    const scenario = { ...parse(read('scenario.yaml')), stop: 4 * 3600 };
    for (const [name, model] of Object.entries(scenario.models))
      scenario.models[name] = mosaikModel(model.simulator, model);
    scenario.models.grid.calls = [{ method: 'disable_elements', parameters: { elements: ['StaticGen-0'] } }];
    scenario.models.meter = sink({ type: 'event-based' });
    scenario.links.push(
      { from: 'grid.Bus-{2..3}.Vm[pu]', to: 'meter.sink.V' },
      { from: 'grid.Line-{0..1}.loading[%]', to: 'meter.sink.loading' },
      { from: 'houses.House_{0..2}.num_res', to: 'meter.sink.residents' },
    );
    const [reference] = await underMosaik([{ scenario, files }]);
    expect(reference('meter')).toHaveLength(17);

    // Here the houses are a program behind mosaik's socket, and every output is recorded.
    const program = ['%(python)s', '-c', 'from householdsim.mosaik import main; main()', '%(addr)s'];
    const houses = { ...scenario.models.houses, simulator: undefined, command: program };
    const models = { ...scenario.models, houses };
    const { diary, of, warnings } = await underSimgate({ ...scenario, models, record: undefined }, { files });
    expect(JSON.stringify(diary('meter'))).toBe(JSON.stringify(reference('meter')));
    expect(of('grid.Bus-3.Vm[pu]')).toEqual(
      reference('meter').map(({ time, inputs }) => [time, inputs.sink.V['grid.Bus-3']]),
    );
    expect(warnings).toEqual([]);
  });
});

// Turns the OspSystemStructure.xml of the Open Simulation Platform into a scenario of FMUs. See docs/ssp.md.
import type { ModelEntry, Scenario } from '../../types.js';
import type { Warn } from '../conversion.js';
import type { Element } from '../element.js';
import { ownStep, stepSize, timeSpan, withTolerance } from '../experiment.js';
import { asksForOwnProcess, existingFile, readXml, type Files } from '../files.js';
import { fmuEntry, uniqueName } from '../models.js';
import { readLinks } from './connections.js';
import { Simulator } from './simulator.js';
import { checkOspDocument } from './vocabulary.js';

/** That of libcosim. */
const DEFAULT_BASE_STEP = 0.1;

export async function importOsp(path: string, files: Files, warn: Warn): Promise<Scenario> {
  const root = readXml(existingFile(path));
  checkOspDocument(root);
  const simulators = await readSimulators(root, files);
  const base = root.first('BaseStepSize');
  const baseStep = base ? stepSize(base, base.text) : DEFAULT_BASE_STEP;
  const all = [...simulators.values()];
  return {
    ...timeSpan(numberIn(root.first('StartTime')), numberIn(root.first('EndTime')), all),
    ...couplingOf(root),
    models: Object.fromEntries(all.map((simulator) => [simulator.name, entryOf(simulator, baseStep)])),
    links: readLinks(root, simulators, warn),
  };
}

async function readSimulators(root: Element, files: Files): Promise<Map<string, Simulator>> {
  const simulators = new Map<string, Simulator>();
  const taken = new Set<string>();
  for (const element of root.all('Simulators', 'Simulator')) {
    const name = element.required('name');
    if (simulators.has(name)) element.fail(`the system has two simulators named "${name}"`);
    const { file } = files.locate(element, root.file);
    simulators.set(name, new Simulator(uniqueName(name, taken), element, file, await files.description(file, element)));
  }
  return simulators.size > 0 ? simulators : root.fail('the system has no simulators');
}

function entryOf(simulator: Simulator, baseStep: number): ModelEntry {
  const { element, file } = simulator;
  // To libcosim, a step of 0 is none.
  const stepping = element.number('stepSize')
    ? ownStep(stepSize(element, element.required('stepSize')))
    : { step: baseStep };
  return fmuEntry(file, simulator.initialValues(), { ...stepping, isolate: asksForOwnProcess(element) || undefined });
}

/** ECCO chooses its steps by a tolerance, and so does simgate, by an estimate of its own. */
function couplingOf(root: Element): Pick<Scenario, 'coupling'> {
  const algorithm = root.first('Algorithm');
  if (!algorithm || /^(fixedStep)?$/i.test(algorithm.text)) return {};
  if (!/^ecco$/i.test(algorithm.text))
    algorithm.fail(`the algorithm "${algorithm.text}" is not supported`, 'Use fixedStep or ecco.');
  return withTolerance(numberIn(root.first('EccoConfiguration', 'RelativeTolerance')));
}

function numberIn(element: Element | undefined): number | undefined {
  return element?.text ? element.toReal(element.text) : undefined;
}

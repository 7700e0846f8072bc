// Times and interfaces: what the files say about how to run the system.
import type { Scenario } from '../types.js';
import type { Element } from './element.js';
import type { FmuPart } from './structure.js';

/** With no stop time of its own, a system runs as long as the longest default experiment of its FMUs. */
export function timeSpan(root: Element, fmus: readonly FmuPart[]): Pick<Scenario, 'start' | 'stop'> {
  const experiment = root.first('DefaultExperiment');
  const start = experiment?.number('startTime') ?? 0;
  const stops = fmus.flatMap(({ description }) => description.defaultExperiment.stopTime ?? []);
  const longest = Math.max(...stops);
  const stop = experiment?.number('stopTime') ?? (longest > start ? longest : undefined);
  return stop === undefined ? { start } : { start, stop };
}

/** SSP has no step size. OMSimulator and libcosim write theirs in annotations, of which the nearest one holds. */
export function annotatedStep(component: Element, root: Element): number | undefined {
  const owners: Element[] = [];
  for (let owner: Element | undefined = component; owner; owner = owner.parent) owners.push(owner);
  owners.push(...root.all('System'), ...root.all('DefaultExperiment'));
  const settings = owners.flatMap((owner) => owner.all('Annotations')).flatMap((element) => element.descendants());
  for (const setting of settings) {
    const attribute = STEP_ATTRIBUTES.get(setting.tag);
    const step = attribute === undefined ? undefined : setting.number(attribute);
    if (step !== undefined) return step > 0 ? step : setting.fail('the step size must be above 0');
  }
  return undefined;
}

const STEP_ATTRIBUTES = new Map([
  ['FixedStepMaster', 'stepSize'],
  ['FixedStepAlgorithm', 'baseStepSize'],
  ['StepSizeHint', 'value'],
]);

export function interfaceOf({ element, description, file }: FmuPart): 'cs' | 'me' | undefined {
  const implementation = element.optional('implementation') ?? 'any';
  if (implementation === 'any') return undefined;
  if (implementation !== 'CoSimulation' && implementation !== 'ModelExchange') {
    element.fail(`implementation="${implementation}" is not supported`, 'Use CoSimulation, ModelExchange or any.');
  }
  const isCoSimulation = implementation === 'CoSimulation';
  if (!(isCoSimulation ? description.coSimulation : description.modelExchange)) {
    element.fail(`${file.label} does not implement ${implementation}`);
  }
  return isCoSimulation ? 'cs' : 'me';
}

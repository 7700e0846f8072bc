// Times and interfaces: what the files say about how to run the system.
import { timeUnitOf } from '../../fmi/index.js';
import type { Scenario } from '../types.js';
import type { Warn } from './conversion.js';
import type { Element } from './element.js';
import type { FmuPart } from './structure.js';

/** With no stop time of its own, a system runs as long as the longest default experiment of its FMUs. */
export function timeSpan(
  start = 0,
  ownStop: number | undefined,
  fmus: readonly Pick<FmuPart, 'description'>[],
): Pick<Scenario, 'start' | 'stop'> {
  const stops = fmus.map(
    ({ description }) => (description.defaultExperiment.stopTime ?? -Infinity) * timeUnitOf(description),
  );
  const longest = Math.max(...stops);
  const stop = ownStop ?? (longest > start ? longest : undefined);
  return stop === undefined ? { start } : { start, stop };
}

/** As OMSimulator, libcosim, Vico and Ecos write them. */
const STEP_SETTINGS = ['FixedStepMaster', 'FixedStepAlgorithm', 'StepSizeHint'];
const STEP_ATTRIBUTES = ['stepSize', 'baseStepSize', 'value'];

/** SSP has no step size. Tools write theirs in annotations, of which the nearest one holds. */
export function annotatedStep(component: Element, root: Element): Stepping {
  const owners: Element[] = [];
  for (let owner: Element | undefined = component; owner; owner = owner.parent) owners.push(owner);
  for (const owner of [...owners, ...root.all('System'), ...root.all('DefaultExperiment')]) {
    const setting = annotationsOf(owner).find(({ tag }) => STEP_SETTINGS.includes(tag));
    if (!setting) continue;
    const attribute = STEP_ATTRIBUTES.find((name) => setting.optional(name) !== undefined);
    if (!attribute)
      return setting.fail(`<${setting.tag}> gives no step size`, `Give it ${STEP_ATTRIBUTES.join(' or ')}.`);
    const step = stepSize(setting, setting.required(attribute));
    return owner === component ? ownStep(step) : { step };
  }
  return {};
}

export interface Stepping {
  step?: number;
  sampleInputs?: 'implied';
}

/** A step of its own marks a component that counts on it, such as a sampled controller. It may equal the system's. */
export function ownStep(step: number): Stepping {
  return { step, sampleInputs: 'implied' };
}

export function stepSize(element: Element, text: string): number {
  const step = element.toReal(text);
  return step > 0 && step < Infinity ? step : element.fail('the step size must be above 0');
}

/** OMSimulator's master with a variable step becomes a coupling tolerance. */
export function annotatedCoupling(root: Element): Pick<Scenario, 'coupling'> {
  const master = root
    .all('System')
    .flatMap(annotationsOf)
    .find(({ tag }) => tag === 'VariableStepMaster');
  return master ? withTolerance(master.number('relativeTolerance')) : {};
}

/** OMSimulator writes six decimals, so a tolerance of 0 stands for one below that. */
const FINEST_TOLERANCE = 1e-6;
const USUAL_TOLERANCE = 1e-4;

export function withTolerance(tolerance = USUAL_TOLERANCE): Pick<Scenario, 'coupling'> {
  return { coupling: { tolerance: tolerance === 0 ? FINEST_TOLERANCE : tolerance } };
}

export function warnOfScenarios(root: Element, warn: Warn): void {
  for (const scenario of root.all('DefaultExperiment').flatMap(annotationsOf)) {
    if (scenario.tag !== 'Scenario' || scenario.children.length === 0) continue;
    const advice = 'To change values during a run, write a scenario with a "schedule" model.';
    warn(scenario.located(`the timed actions of this Ecos scenario are not played. ${advice}`));
  }
}

function annotationsOf(owner: Element): Element[] {
  return owner.all('Annotations').flatMap((element) => element.descendants());
}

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

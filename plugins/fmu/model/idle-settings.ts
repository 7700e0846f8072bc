import type { InitContext } from '../../../src/protocol/plugin.js';
import type { FmuOptions } from '../options.js';
import type { Traits } from './frame.js';

/** A warning for each setting, of the scenario or of the FMU, that can have no effect as the FMU is run. */
export function idleSettings(
  { exploreStep, discreteInputs, rollback }: FmuOptions,
  { instance, hasFixedStep, hasSolver, usesEventMode }: Traits,
  { linkedInputs }: InitContext,
  conditionCount: number,
): string[] {
  const unlinked = discreteInputs.find((name) => !linkedInputs.includes(name));
  const hasClocks = instance.description.variables.some(({ clock, causality }) => clock && causality !== 'local');
  const noExploring = conditionCount === 0 ? 'there are no state events' : hasFixedStep && 'the step is fixed';
  return [
    exploreStep !== undefined && noExploring && `exploreStep has no effect, as ${noExploring}`,
    unlinked !== undefined && `discreteInputs has no effect on "${unlinked}", to which no link leads`,
    rollback !== undefined && hasSolver && 'rollback has no effect, as model exchange needs no saved state',
    hasClocks && !usesEventMode && 'the FMU runs without event mode, so its clocks never tick',
  ].filter((message) => message !== false);
}

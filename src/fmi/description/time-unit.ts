import { unitConversion } from '../../units/index.js';
import type { ModelDescription } from './types.js';

/** The seconds in one unit of the FMU's independent variable. */
export function timeUnitOf({ variables }: ModelDescription): number {
  const time = variables.find(({ causality }) => causality === 'independent');
  if (!time?.unit || time.unit === 's') return 1;
  const { name, unit, baseUnit } = time;
  try {
    return unitConversion({ name, unit, baseUnit }, { name: 'time', unit: 's' }, () => {})?.scale ?? 1;
  } catch {
    // Such as an angle, which the scenario's time then stands for.
    return 1;
  }
}

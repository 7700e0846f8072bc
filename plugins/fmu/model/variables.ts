// What the wrapper needs to know about a variable.
import { isDeepStrictEqual } from 'node:util';
import type { Value } from '../../../src/protocol/values.js';
import { takesStartValue, type Instance, type Variable } from '../../../src/fmi/index.js';

export const isFloat = ({ type }: Variable): boolean => type === 'Float64' || type === 'Float32';

export const isArray = ({ dimensions }: Variable): boolean => dimensions.length > 0;

export const lengthOf = (variable: Variable, instance: Instance): number =>
  instance.shapeOf(variable).reduce((product, size) => product * size, 1);

export const isContinuous = (variable: Variable): boolean =>
  isFloat(variable) && variable.variability === 'continuous' && !isClocked(variable);

/** A clock, or a variable that may be read or set only while its clock ticks. A local clock cannot be seen. */
export const isClocked = ({ clock, clocks }: Variable): boolean =>
  clock !== undefined || clocks?.some(({ causality }) => causality !== 'local') === true;

/** It may be set while the FMU runs. A clock that follows time is ticked by the wrapper alone. */
export const isSettable = ({ causality, variability, clock }: Variable): boolean =>
  clock
    ? causality === 'input' && clock.intervalVariability === 'triggered'
    : causality === 'input' || (causality === 'parameter' && variability === 'tunable');

/** It may be given a new start value at a restart. A structural parameter may not, since arrays keep their size. */
export const isRestartable = (variable: Variable): boolean =>
  takesStartValue(variable.aliasOf ?? variable) && (variable.aliasOf ?? variable).causality !== 'structuralParameter';

export const isSame = (a: Value | undefined, b: Value | undefined): boolean => a === b || isDeepStrictEqual(a, b);

/** Round-off is no change: a loop of FMUs could otherwise go on for ever over the last bit. */
export function isClose(a: Value | undefined, b: Value | undefined): boolean {
  if (typeof a !== 'number' || typeof b !== 'number') return isSame(a, b);
  return a === b || Math.abs(a - b) <= 1e-14 * Math.min(Math.abs(a), Math.abs(b)) || Object.is(a, b);
}

/** The variable as it can travel on a link, where an unsigned integer beyond 63 bits fits only as text. */
export function readValue(instance: Instance, variable: Variable): Value {
  const fit = (item: Value): Value => (typeof item === 'bigint' && item >= 2n ** 63n ? String(item) : item);
  const value = instance.get(variable);
  if (variable.type !== 'UInt64') return value;
  return Array.isArray(value) ? value.map(fit) : fit(value);
}

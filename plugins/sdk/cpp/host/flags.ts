import { InputError } from '../../../../src/protocol/errors.js';
import type { Value } from '../../../../src/protocol/values.js';

/** A model's parameters as --NAME=VALUE, the form that both ns-3 and OMNeT++ read. */
export function parameterFlags(parameters: Record<string, Value>): string[] {
  return Object.entries(parameters).map(([name, value]) => {
    if (typeof value !== 'object') return `--${name}=${value}`;
    throw new InputError(`"${name}" goes on a command line, so it must be a number, a boolean or text`, {
      key: ['parameters', name],
    });
  });
}

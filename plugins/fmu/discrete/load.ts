import type { Setup } from '../../../src/protocol/definition.js';
import { InputError } from '../../../src/protocol/errors.js';
import { toPort } from '../../../src/protocol/plugin.js';
import type { ModelDescription } from '../../../src/fmi/index.js';
import type { FmuOptions } from '../options.js';
import type { DiscretePart } from '../public.js';
import { declaredPart, refuseOutputName } from './declared.js';

/** The class of the `discrete` key, then the part that `events` declares. */
export async function loadDiscreteParts(
  { discrete, events }: FmuOptions,
  description: ModelDescription,
  setup: Setup,
): Promise<DiscretePart[]> {
  const parts: DiscretePart[] = [];
  if (discrete !== undefined) {
    const Part = typeof discrete === 'string' ? (await setup.importModule(discrete, 'discrete')).default : discrete;
    if (typeof Part !== 'function' || !Part.prototype) {
      throw invalid('is not a class', 'Write: export default class implements DiscretePart { ... }');
    }
    parts.push(checked(new (Part as new () => DiscretePart)(), description));
  }
  if (events.length > 0) parts.push(declaredPart(events, description, setup.warn));
  return parts;
}

function checked(part: DiscretePart, description: ModelDescription): DiscretePart {
  const { inputs = [], outputs = [], events = [] } = part;
  if (![inputs, outputs, events].every(Array.isArray)) throw invalid('needs lists as its inputs, outputs and events');
  if (inputs.length > 0 && !part.onInput) throw invalid('has inputs but no onInput method');
  if (events.some((event) => typeof event?.when !== 'function' || typeof event.run !== 'function')) {
    throw invalid('has an event without the functions when and run');
  }
  for (const port of outputs) refuseOutputName(toPort(port).name, description, ['discrete']);
  // The defaults may be shared with other instances of the class.
  if (part.parameters) part.parameters = { ...part.parameters };
  return part;
}

function invalid(fault: string, hint?: string): InputError {
  return new InputError(`the discrete part ${fault}`, { key: ['discrete'], hint });
}

import { RunError } from '../../../src/protocol/errors.js';
import type { FmuView, StateEvent } from '../public.js';
import type { Conditions } from '../model/frame.js';

export const NO_CONDITIONS: Conditions = { count: 0, names: [], read: () => {} };

/** A declared event knows its text. */
export type NamedEvent = StateEvent & { readonly text?: string };

export function conditionsOf(events: readonly NamedEvent[], get: FmuView['get']): Conditions {
  const view = { time: 0, get };
  const names = events.map(({ text }, i) =>
    text ? `the condition "${text}"` : `the condition of state event ${i + 1}`,
  );
  return {
    count: events.length,
    names,
    read(time, out, offset) {
      view.time = time;
      for (let i = 0; i < events.length; i++) out[offset + i] = toIndicator(events[i].when(view), names[i]);
    },
  };
}

/** A condition holds from 0 on, but an indicator only above 0. */
function toIndicator(result: unknown, name: string): number {
  if (typeof result === 'boolean') return result ? Infinity : -Infinity;
  if (typeof result !== 'number') throw new RunError(`${name} gave ${String(result)}, not a boolean or a number`);
  return Number.isNaN(result) ? -Infinity : result || Number.MIN_VALUE;
}

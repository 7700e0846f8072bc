import { InputError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';
import type { Overrides } from '../scenario/load.js';
import { parseValue } from '../scenario/written-value.js';
import type { ScenarioFlags } from './scenario-flags.js';

export function overridesOf(flags: ScenarioFlags): Overrides {
  const { start, stop, record, isolate, step, solver, input, compile } = flags;
  return {
    start,
    stop,
    timeZone: flags.timeZone,
    seed: numberOf(flags.seed, 'seed'),
    resolution: flags.resolution,
    coupling: couplingOf(flags.coupling),
    set: Object.fromEntries((flags.set ?? []).map(parseAssignment)),
    record,
    isolate,
    fmu: {
      step,
      interface: flags.interface,
      solver,
      tolerance: numberOf(flags.tolerance, 'tolerance'),
      quantum: numberOf(flags.quantum, 'quantum'),
      input,
      compile,
      python: flags.python,
      rollback: flags.rollback,
      continuous: flags.continuous,
      eventMode: flags.eventMode === false ? false : undefined,
      sampleInputs: flags.sampleInputs === false ? false : undefined,
    },
  };
}

function couplingOf(text: string | undefined): Overrides['coupling'] {
  if (text === undefined || text === 'auto' || text === 'hold') return text;
  if (Number(text) > 0) return { tolerance: Number(text) };
  throw new InputError(`--coupling: "${text}" is not auto, hold or a tolerance such as 1e-4`);
}

export function numberOf(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InputError(`--${flag}: "${text}" is not a number`);
  return Number(text);
}

export function parseAssignment(assignment: string): [string, Value] {
  const equals = assignment.indexOf('=');
  if (equals < 1) throw new InputError(`--set: "${assignment}" has no value`, { hint: 'Write MODEL.PARAMETER=VALUE.' });
  return [assignment.slice(0, equals).trim(), parseValue(assignment.slice(equals + 1))];
}

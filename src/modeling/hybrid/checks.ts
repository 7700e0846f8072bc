import * as z from 'zod';
import { InputError, suggest } from '../../protocol/errors.js';
import { solverOptions, type SolverOptions } from '../../solvers/index.js';
import { checkParts, resolveSetting, type Blueprint, type ParameterValues } from '../definition.js';
import { show } from '../ports.js';
import type { AnyHybrid } from './definition.js';

export const SOLVER_KEYS = Object.keys(solverOptions) as (keyof SolverOptions)[];

export function checkFunctions({ definition, outputs }: Blueprint<AnyHybrid>): void {
  for (const part of ['derivatives', 'signals'] as const) {
    const functions = definition[part] ?? {};
    if (typeof functions === 'object' && Object.values(functions).every((item) => typeof item === 'function')) continue;
    throw new InputError(`${part} must give a function for each name`, {
      hint: `Write ${part}: { level: (state) => ... }.`,
    });
  }
  const unknown = Object.keys(definition.signals ?? {}).find((name) => !outputs.names.includes(name));
  if (unknown) throw new InputError(`the signal "${unknown}" is no output`, { hint: suggest(unknown, outputs.names) });
  for (const [name, guard] of Object.entries(definition.guards ?? {})) {
    checkParts(`guard "${name}"`, guard, ['when', 'fire']);
    if (typeof guard.when === 'function' && typeof guard.fire === 'function') continue;
    throw new InputError(`guard "${name}" needs the functions "when" and "fire"`);
  }
}

/** Says which parts have no effect. */
export function idleParts(definition: AnyHybrid): string[] {
  const lacks = (part: 'signals' | 'derivatives') => Object.keys(definition[part] ?? {}).length === 0;
  const needs = { period: 'signals', solver: 'derivatives', quantum: 'derivatives' } as const;
  return Object.entries(needs)
    .filter(([part, needed]) => definition[part as keyof typeof needs] !== undefined && lacks(needed))
    .map(([part, needed]) => `${part} has no effect, since the model has no ${needed}`);
}

export function resolveSolver(definition: AnyHybrid, parameters: ParameterValues, timeUnit: number): SolverOptions {
  const given = Object.fromEntries(
    SOLVER_KEYS.map((key) => [key, resolveSetting<unknown>(definition[key], parameters)]),
  );
  const { data, error } = z.object(solverOptions).safeParse(given);
  // Text such as '1min' has become seconds. A plain number is in the model's own unit already.
  if (data) return typeof given.maxStep === 'string' ? { ...data, maxStep: data.maxStep! / timeUnit } : data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${String(path[0])} is ${show(given[String(path[0])])}`, { hint: `${message}.` });
}

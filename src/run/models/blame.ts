import { inContext, isInputError, toSimgateError, type SimgateError } from '../../protocol/errors.js';
import { toTime } from '../../protocol/time.js';
import { locate, originOfKey } from '../../scenario/origin.js';
import type { ModelPlan, Plan } from '../../scenario/plan.js';

/** What a model threw before the run, with its name, and for bad input with the file and line. */
export function startFailure(plan: Plan, model: ModelPlan, thrown: unknown): SimgateError {
  const error = toSimgateError(thrown);
  if (isInputError(error))
    return locate(originOfKey(model.layers, error.key), inContext(`model "${model.name}"`, error));
  return inContext(`model "${model.name}" at ${toTime(plan.startTick, plan.ticksPerSecond)} s, when starting`, error);
}

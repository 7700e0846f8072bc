import { resolve } from 'node:path';
import type { Transform } from '../../kernel/link.js';
import { inContext, InputError, RunError, toSimgateError } from '../../protocol/errors.js';
import { toTime } from '../../protocol/time.js';
import { copyValue, type Value } from '../../protocol/values.js';
import { below, locate } from '../../scenario/origin.js';
import type { Plan } from '../../scenario/plan.js';
import type { CheckedOperation } from '../../scenario/schema.js';
import type { LinkClass, LinkFunction } from '../../scenario/types.js';
import { hasUserFunction, titleOf, type WiredLink } from '../../scenario/wiring.js';
import type { ModuleLoader } from '../models/modules.js';

/** Everything that a link does to an event, in order; undefined if it does nothing. */
export async function buildTransform(
  link: WiredLink,
  plan: Plan,
  modules: ModuleLoader,
): Promise<Transform | undefined> {
  const { from, to, conversion } = link;
  const keepsSlopes = to.type === 'signal' && !hasUserFunction(link.plan);
  const steps: Transform[] = [];
  if (from.type === 'signal' && !keepsSlopes) steps.push((value) => [Array.isArray(value) ? (value[0] ?? 0) : value]);

  const timeRatio = plan.models[link.plan.to.model].timeUnit / plan.models[link.plan.from.model].timeUnit;
  if (keepsSlopes && timeRatio !== 1) {
    steps.push((value) => [
      Array.isArray(value) ? value.map((term, power) => numberOf(term) * timeRatio ** power) : value,
    ]);
  }
  if (conversion) steps.push(linear(conversion.scale, conversion.offset, keepsSlopes));
  for (const [i, operation] of link.plan.operations.entries()) {
    try {
      steps.push(await stepOf(operation, link, plan, modules, keepsSlopes));
    } catch (error) {
      throw locate(below(link.plan.origin, 'operations', i), toSimgateError(error));
    }
  }
  if (steps.length === 0) return undefined;

  const chain = steps.reduce(
    (first, second) => (value, tick) => first(value, tick).flatMap((item) => second(item, tick)),
  );
  return (value, tick) => {
    try {
      return chain(value, tick);
    } catch (error) {
      throw inContext(`on the link ${titleOf(link.plan, plan.models)}`, toSimgateError(error));
    }
  };
}

async function stepOf(
  operation: CheckedOperation,
  link: WiredLink,
  plan: Plan,
  modules: ModuleLoader,
  keepsSlopes: boolean,
): Promise<Transform> {
  if (!('module' in operation || 'function' in operation))
    return linear(operation.scale ?? 1, operation.offset ?? 0, keepsSlopes);
  const code =
    'function' in operation
      ? await modules.ownCopy(operation.function)
      : (await modules.importFile(resolve(link.plan.origin.directory, operation.module))).default;
  const apply = instantiate(code, operation.parameters);
  return (value, tick) => {
    const result = apply(value, toTime(tick, plan.ticksPerSecond));
    if (result === undefined) return [];
    return (operation.each && Array.isArray(result) ? result : [result]).map((item) => copyValue(item));
  };
}

function instantiate(code: unknown, parameters: Record<string, Value> | undefined): LinkFunction {
  const hint = 'Export by default a function (value, time), or a class with a method apply(value, time).';
  if (typeof code !== 'function') throw new InputError('this is not a link operation', { hint });
  if (!/^class\b/.test(String(code)) && typeof code.prototype?.apply !== 'function') {
    if (parameters) throw new InputError('only a class takes parameters', { hint });
    return code as LinkFunction;
  }
  const instance = new (code as LinkClass)(copyValue(parameters ?? {}) as Record<string, Value>);
  if (typeof instance.apply !== 'function') throw new InputError('this class has no method apply', { hint });
  return (value, time) => instance.apply(value, time);
}

/** A list is scaled item by item. Of a signal's terms, only the first takes the offset. */
function linear(scale: number, offset: number, isSignal: boolean): Transform {
  const apply = (value: Value): Value =>
    Array.isArray(value)
      ? value.map((item, i) => (isSignal && i > 0 ? numberOf(item) * scale : apply(item)))
      : numberOf(value) * scale + offset;
  return (value) => [apply(value)];
}

function numberOf(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return Number(value);
  throw new RunError(
    `only numbers can be scaled, and this is ${typeof value === 'object' ? 'a record or bytes' : `a ${typeof value}`}`,
  );
}

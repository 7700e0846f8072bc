import { deriveSeed } from '../../protocol/seed.js';
import type { ModelPlan } from '../../scenario/plan.js';
import { MemberProcess, type MemberLine, type MemberListener } from '../../transport/member-process.js';
import { Isolation } from '../models/isolation.js';
import type { ModelFactory } from '../models/factory.js';

/** Starts the process of a system's member on this host. */
export function launchMember(
  model: ModelPlan,
  scenarioSeed: number,
  factory: ModelFactory,
  listener: MemberListener,
): MemberLine {
  const { name, isolate, timeout } = model;
  const { messages } = factory;
  const command = new Isolation(factory.temporaryFolder()).prepare(model, deriveSeed(scenarioSeed, name), true);
  const options = {
    timeout: isolate ? timeout : undefined,
    connectTimeout: Infinity,
    onLine: (line: string) => messages.log(line, name),
    onWarning: (message: string) => messages.warn(message, name),
  };
  return new MemberProcess(command, options, listener);
}

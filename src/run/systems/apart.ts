// Starts a system of which some member is isolated or on another machine.
import { InputError, isInputError } from '../../protocol/errors.js';
import type { ModelPlan } from '../../scenario/plan.js';
import type { MemberRelay } from '../../distribution/member-relay.js';
import { canTravel } from '../models/isolation.js';
import type { ModelFactory } from '../models/factory.js';
import type { SystemPlan } from './form.js';
import { launchMember } from './launch.js';
import { MemberFailure, type SystemOrder } from './running.js';
import { SystemThread, type ThreadSettings } from './thread.js';

/** Throws a MemberFailure for a system that must stay in one piece. */
export async function checkCanSplit({ models }: SystemOrder, apart: number, factory: ModelFactory): Promise<void> {
  const key = models[apart].isolate ? 'isolate' : 'host';
  const asCode = models.findIndex((model) => !canTravel(model));
  if (asCode >= 0) {
    const message = `it is given as code, so its continuous system cannot have "${models[apart].name}" in another process`;
    throw new MemberFailure(asCode, new InputError(message, { hint: `Put its code in a file, or remove \`${key}\`.` }));
  }
  if ((await factory.systemsOf(models[apart]))!.serve) return;
  const error = new InputError('its plugin cannot run a member of a continuous system in another process', {
    key: [key],
    hint: `Remove \`${key}\`, or set \`coupling: hold\`.`,
  });
  throw new MemberFailure(apart, error);
}

export function startThread(
  { members, withParts }: SystemPlan,
  order: SystemOrder,
  factory: ModelFactory,
  relay: MemberRelay | undefined,
): SystemThread {
  const timeout = limitOnOwnWork(
    order.models,
    withParts.map((model) => members.indexOf(model)),
  );
  const openers: ThreadSettings['openers'] = order.models.map((model, member) => {
    if (relay?.isElsewhere(members[member])) return (listener) => relay.lineTo(members[member], listener);
    // The limit on the thread must not count the work of a member that has none.
    return model.isolate || timeout ? (listener) => launchMember(model, order.seed, factory, listener) : undefined;
  });
  return new SystemThread({ order, openers, timeout, folder: factory.temporaryFolder(), messages: factory.messages });
}

/** A timeout covers what the system's thread does for the member: its part there, or everything if all have one. */
function limitOnOwnWork(models: readonly ModelPlan[], withParts: readonly number[]): ThreadSettings['timeout'] {
  const limited = [...models.keys()].filter((member) => models[member].isolate && models[member].timeout !== undefined);
  const member = withParts.find((each) => limited.includes(each)) ?? (limited.length === models.length ? 0 : undefined);
  if (member === undefined) return undefined;
  return { seconds: limited.reduce((most, each) => Math.max(most, models[each].timeout!), 0), member };
}

/** Of several members with a part in their system, only one can have the system on its own host. */
export function explainFarPart(
  failure: MemberFailure,
  { members, withParts }: SystemPlan,
  relay: MemberRelay | undefined,
): MemberFailure {
  const { member, error } = failure;
  if (!isInputError(error) || !withParts.includes(members[member]) || !relay?.isElsewhere(members[member]))
    return failure;
  const hint = `A part of it runs in its continuous system, on ${relay.title}. Copy that part's files there, or give it that \`host\`.`;
  return new MemberFailure(
    member,
    new InputError(error.message, { key: error.key, hint: `${error.hint ?? ''} ${hint}`.trim() }),
  );
}

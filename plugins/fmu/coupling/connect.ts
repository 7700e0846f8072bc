import type { Variable } from '../../../src/fmi/index.js';
import { InputError } from '../../../src/protocol/errors.js';
import type { SystemLink } from '../../../src/protocol/system.js';
import { baseOf } from '../model/inputs.js';
import { describeLoop } from './algebraic-loop.js';
import { Connection, type Source } from './connection.js';
import type { Member } from './member.js';
import { dependencyOrder } from './settler.js';

const variableOf = ({ frame }: Member, port: string): Variable => frame.instance.description.variablesByName.get(port)!;

/** One connection for each input that links lead to, or for each element of it. */
export function connect(members: readonly Member[], links: readonly SystemLink[]): Connection[] {
  const byInput = new Map<string, number[]>();
  links.forEach(({ to }, link) => {
    const key = `${to.member}.${to.port}`;
    if (!byInput.get(key)?.push(link)) byInput.set(key, [link]);
  });
  return [...byInput.values()].flatMap((own) => {
    const { to, combine } = links[own[0]];
    const member = members[to.member];
    const variable = baseOf(variableOf(member, to.port));
    const { variables, block } = member.frame.inputs.continuous;
    const [first, end] = block.offsets.slice(variables.indexOf(variable));
    member.attend();
    const sources = own.map((link) => sourceOf(members, links[link], link, end - first));
    return Array.from({ length: end - first }, (_, i) => {
      const elements = sources.map((source) => ({ ...source, element: source.element + i }));
      return new Connection(elements, { member, variable, element: first + i }, combine);
    });
  });
}

/** Of the first element. */
function sourceOf(
  members: readonly Member[],
  { from, to, scale, offset }: SystemLink,
  link: number,
  size: number,
): Source {
  const member = members[from.member];
  const variable = variableOf(member, from.port);
  const [element, end] = member.taps.offsets.slice(member.tapped.indexOf(variable));
  if (end - element === size) return { link, member, variable, element, scale, offset };
  throw new InputError(`"${to.port}" takes ${size} values, but ${member.name}.${from.port} sends ${end - element}`);
}

/** A loop is solved by trying inputs, which an FMU with a fixed step can do only by taking its step again. */
export function refuseUnsolvableLoops(connections: readonly Connection[]): void {
  const groups = dependencyOrder(connections, (input, { variable }) => input.reaches(variable) === 'declared');
  for (const { group, isLoop } of groups) {
    const stuck = group.find(({ member: { frame } }) => frame.hasFixedStep && !frame.instance.canSaveState)?.member;
    if (!isLoop || !stuck) continue;
    stuck.attend();
    throw new InputError(
      `${describeLoop(group)} cannot be solved: the FMU can neither vary its step nor save its state`,
      {
        hint: 'Give this model "rollback: snapshot". Or break the loop with "sampleInputs: true" on it, or a delay on one link.',
      },
    );
  }
}

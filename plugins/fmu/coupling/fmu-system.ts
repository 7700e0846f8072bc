import type { Description, InitContext } from '../../../src/protocol/plugin.js';
import type { System, SystemLink, SystemMember } from '../../../src/protocol/system.js';
import { toTick } from '../../../src/protocol/time.js';
import type { Value } from '../../../src/protocol/values.js';
import { assemble, readBlueprint, type AnyFrame } from '../model/assemble.js';
import type { FmuOptions } from '../options.js';
import { arrange, type Formation } from './formation.js';
import type { Attention, Member } from './member.js';
import { RunningSystem } from './running-system.js';
import { linkErrors } from './verdict.js';

/** What `init` makes. */
interface Started {
  formation: Formation;
  system: RunningSystem;
  ticksPerUnit: number;
  membersByName: Map<string, Member>;
  /** By member, the number of its first output. */
  firstOutputs: number[];
}

/** FMUs that continuous links join, as the host sees them. It exists before `init`, which makes all the rest. */
export class FmuSystem implements System {
  private readonly attention: Attention = { member: 0 };
  private readonly frames: AnyFrame[] = [];
  private started?: Started;
  private isClosed = false;

  constructor(
    private readonly members: readonly SystemMember<FmuOptions>[],
    private readonly links: readonly SystemLink[],
  ) {}

  get activeMember(): number {
    return this.attention.member;
  }

  async init(contexts: readonly InitContext[]): Promise<Description[]> {
    const { members, links, frames, attention } = this;
    const joints = members.map(() => ({ inputs: [] as string[], outputs: [] as string[] }));
    for (const { from, to } of links) {
      joints[from.member].outputs.push(from.port);
      joints[to.member].inputs.push(to.port);
    }
    for (const [index, { options, setup }] of members.entries()) {
      attention.member = index;
      frames.push(await assemble(await readBlueprint(options, setup), contexts[index], joints[index]));
      if (!this.isClosed) continue;
      this.close();
      return [];
    }
    const { coupling, threads = 1, inform } = members[0].setup;
    const formation = arrange(frames, links, coupling, attention, threads);
    if (threads > 1 && !formation.canShareSteps)
      inform('note: its continuous system stays on one thread, as no two of its FMUs can step side by side');
    const system = new RunningSystem(formation, coupling, (member) => !members[member].setup.isInCycle);
    let outputs = 0;
    this.started = {
      formation,
      system,
      ticksPerUnit: contexts[0].ticksPerUnit,
      membersByName: new Map(formation.members.map((member) => [member.name, member])),
      firstOutputs: frames.map(({ ports }) => (outputs += ports.outputs.length) - ports.outputs.length),
    };
    return system.models.map(({ description }) => description);
  }

  getNextInternalEventTime(): number {
    const { system, ticksPerUnit } = this.started!;
    return system.next() / ticksPerUnit;
  }

  processInternalEvent(): void {
    this.started!.system.takeEvent();
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    const { system, firstOutputs } = this.started!;
    let first = 0;
    const emitOwn = (output: number, value: Value): void => emit(first + output, value);
    system.models.forEach(({ outputs }, index) => {
      this.attention.member = index;
      first = firstOutputs[index];
      outputs.collect(emitOwn);
    });
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    const { system, membersByName, ticksPerUnit } = this.started!;
    const dot = port.indexOf('.');
    system.takeInput(membersByName.get(port.slice(0, dot))!, port.slice(dot + 1), value, toTick(time, ticksPerUnit));
  }

  linkErrors(): number[] {
    return linkErrors(this.started?.formation.feeds ?? [], this.links.length);
  }

  close(): void {
    this.isClosed = true;
    for (const { instance } of this.frames) instance.close();
  }
}

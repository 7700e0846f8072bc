import type { CheckedDescription } from '../../protocol/description.js';
import type { Plugin, Port } from '../../protocol/plugin.js';
import type { System } from '../../protocol/system.js';
import type { Value } from '../../protocol/values.js';

/** The ports of all members in order, each as MEMBER.PORT. */
export function describeAsOne(
  names: readonly string[],
  descriptions: readonly CheckedDescription[],
): CheckedDescription {
  const portsOf = (side: 'inputs' | 'outputs'): Port[] =>
    descriptions.flatMap((description, member) =>
      description[side].map((port) => ({ ...port, name: `${names[member]}.${port.name}` })),
    );
  return { inputs: portsOf('inputs'), outputs: portsOf('outputs'), lookahead: 0, confluent: true, variables: [] };
}

/** A system that has started, as the one model that the kernel sees. */
export class RunningSystem implements Plugin {
  readonly description: CheckedDescription;
  /** By member. */
  readonly externalEvents: number[];
  private readonly receivers: Map<string, number>;

  constructor(
    readonly system: System,
    names: readonly string[],
    descriptions: readonly CheckedDescription[],
  ) {
    this.description = describeAsOne(names, descriptions);
    this.externalEvents = names.map(() => 0);
    this.receivers = new Map(
      descriptions.flatMap(({ inputs }, member) => inputs.map(({ name }) => [`${names[member]}.${name}`, member])),
    );
  }

  init(): CheckedDescription {
    return this.description;
  }

  getNextInternalEventTime(): number {
    return this.system.getNextInternalEventTime();
  }

  processInternalEvent(time: number): void {
    this.system.processInternalEvent(time);
  }

  getOutputEvent(): undefined {
    return undefined;
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    this.system.collectOutputs(emit);
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.externalEvents[this.receivers.get(port)!]++;
    this.system.processExternalEvent(value, time, port);
  }
}

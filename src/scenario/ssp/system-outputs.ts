// A model that stands for the root system's outputs, so that results hold them under their own names and units.
import { definePlugin } from '../../protocol/definition.js';
import { InputError } from '../../protocol/errors.js';
import type { Description, InitContext, Plugin, Port } from '../../protocol/plugin.js';
import type { Value } from '../../protocol/values.js';

export interface SystemOutput {
  port: Port;
  constant?: Value;
}

class SystemOutputs implements Plugin {
  private due = Infinity;
  private arrived = new Map<string, Value>();
  private leaving = new Map<string, Value>();

  constructor(private readonly outputs: readonly SystemOutput[]) {}

  init({ parameters, start }: InitContext): Description {
    if (Object.keys(parameters).length > 0) {
      throw new InputError("a system's own parameters are set only by its parameter bindings", {
        hint: 'Set the parameter of the component: COMPONENT.PARAMETER, or SUBSYSTEM/COMPONENT.PARAMETER.',
      });
    }
    for (const { port, constant } of this.outputs) {
      if (constant !== undefined) this.processExternalEvent(constant, start, port.name);
    }
    return { inputs: this.outputs.map(({ port }) => port.name), outputs: this.outputs.map(({ port }) => port) };
  }

  getNextInternalEventTime(): number {
    return this.due;
  }

  processInternalEvent(): void {
    [this.leaving, this.arrived, this.due] = [this.arrived, new Map(), Infinity];
  }

  getOutputEvent(port: string): Value | undefined {
    return this.leaving.get(port);
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.arrived.set(port, value);
    this.due = time;
  }
}

export default definePlugin<{ outputs: SystemOutput[] }>({ create: ({ outputs }) => new SystemOutputs(outputs) });

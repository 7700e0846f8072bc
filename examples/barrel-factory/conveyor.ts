import type { DiscretePart, FmuControl, Port, StateEvent, Value } from 'simgate';

/** The discrete part of the barrel FMU: it takes away a barrel that is full or aborted, and brings an empty one. */
export default class Conveyor implements DiscretePart {
  parameters = { target: 1, reactionTime: 0.01 };
  inputs: Port[] = [{ name: 'abort' }, { name: 'size', type: 'number', unit: 'L' }];
  outputs: Port[] = [{ name: 'departure', type: 'number', unit: 'L' }];
  events: StateEvent[] = [{ when: (fmu) => fmu.get('x') - this.parameters.target, run: (fmu) => this.depart(fmu) }];
  private nextTarget?: number;

  onInput(fmu: FmuControl, port: string, value: Value): void {
    if (port === 'size') this.nextTarget = Number(value);
    else fmu.schedule(this.parameters.reactionTime, () => this.depart(fmu));
  }

  protected depart(fmu: FmuControl): void {
    fmu.emit('departure', fmu.get('x'));
    fmu.restart({ x: 0 });
    this.parameters.target = this.nextTarget ?? this.parameters.target;
  }
}

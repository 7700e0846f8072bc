import type { Description, Plugin, Value } from 'simgate';

const CARS = 20;
const SECONDS_BETWEEN_CARS = 600;

/** The same cars that station.py sends when it runs alone. */
export default class Traffic implements Plugin {
  private sent = 0;

  init(): Description {
    return { inputs: [], outputs: ['car'] };
  }

  getNextInternalEventTime(): number {
    return this.sent < CARS ? (this.sent + 1) * SECONDS_BETWEEN_CARS : Infinity;
  }

  processInternalEvent(): void {
    this.sent++;
  }

  getOutputEvent(): Value {
    return { car: `car ${this.sent}`, kwh: 20 + 10 * (this.sent % 3) };
  }

  processExternalEvent(): void {}
}

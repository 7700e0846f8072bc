import { open } from 'simgate';
import { onTestFinished } from 'vitest';

/** Opens a scenario, and closes it after the test. `events` grows as it advances. */
export async function opened(scenario, options = {}) {
  const events = [];
  const simulation = await open(scenario, { onEvent: (event) => events.push(event), ...options });
  onTestFinished(() => simulation.close().catch(() => {}));
  const of = (name) => events.filter((e) => `${e.model}.${e.port}` === name).map((e) => [e.time, e.value]);
  return { simulation, events, of };
}

/** Every second, adds its input, which it holds, to `total`. */
export class Adder {
  time = 0;
  held = 0;
  total = 0;
  init({ parameters }) {
    this.failAt = parameters.failAt;
    return { inputs: [{ name: 'in', type: 'number' }], outputs: ['total'] };
  }
  getNextInternalEventTime() {
    return this.time;
  }
  processInternalEvent() {
    if (this.time++ === this.failAt) throw new Error('it broke');
    this.total += this.held;
  }
  getOutputEvent() {
    return this.total;
  }
  processExternalEvent(value) {
    this.held = value;
  }
}

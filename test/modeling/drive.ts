import { toPort } from '../../src/protocol/plugin.js';
import { toTick } from '../../src/protocol/time.js';

export const hostContext = (overrides = {}) => ({
  name: 'model',
  parameters: {},
  start: 0,
  stop: 10,
  seed: 1,
  ticksPerUnit: 1e9,
  timeUnit: 1,
  linkedInputs: [],
  observedOutputs: [],
  observesAll: true,
  warn: () => {},
  ...overrides,
});

/**
 * Plays the host for one model with the five calls alone. `inputs` are [time, port, value], in order of time, and
 * arrive in the first microstep of their instant. Returns the outputs in the same form.
 */
export function drive(Model, { inputs = [], asksBetween = false, ...overrides } = {}) {
  const context = hostContext(overrides);
  const model = new Model();
  const { outputs, confluent } = model.init(context);
  const waiting = [...inputs];
  const emitted = [];
  for (;;) {
    const due = toTick(model.getNextInternalEventTime(), context.ticksPerUnit) / context.ticksPerUnit;
    const time = Math.min(due, waiting[0]?.[0] ?? Infinity);
    if (time > context.stop) return emitted;
    if (time === due) {
      model.processInternalEvent(time);
      for (const { name } of outputs.map(toPort)) {
        const value = model.getOutputEvent(name);
        if (value !== undefined) emitted.push([time, name, value]);
      }
      if (asksBetween && !confluent) model.getNextInternalEventTime();
    }
    while (waiting[0]?.[0] === time) {
      const [, port, value] = waiting.shift();
      model.processExternalEvent(value, time, port);
    }
  }
}

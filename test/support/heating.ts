import { join } from 'node:path';
import { buildFmus } from './fmus.js';
import { simulate } from './simgate.js';

const DAY = 86_400;
/** How long two or more heaters are on with no control, by the switchings that SciPy gives. */
export const UNCONTROLLED_PEAK_SECONDS = 7454.3;

/** Runs a scenario of examples/smart-heating. */
export const run = (name, changes = {}) =>
  simulate({ extends: join(buildFmus('examples/smart-heating'), `${name}.yaml`), models: {}, ...changes });

export const eventsOf = ({ events }, model, port) =>
  events.filter((e) => e.model.startsWith(model) && e.port.startsWith(port));
export const ordersOf = (result) =>
  eventsOf(result, 'controller', 'blackout').map((e) => [e.time, e.model, e.port, e.value]);
export const deliveriesOf = (result) => eventsOf(result, 'network', 'blackout');

export function secondsAbovePeak(result, building) {
  const powers = new Map();
  const changes = eventsOf(result, building, 'power');
  return changes.reduce((seconds, { time, port, value }, i) => {
    const total = [...powers.set(port, value).values()].reduce((sum, power) => sum + power);
    return total > 735 ? seconds + (changes[i + 1]?.time ?? DAY) - time : seconds;
  }, 0);
}

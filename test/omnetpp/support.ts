import { join } from 'node:path';
import { root } from '../support/tools.js';

export const fixture = (name) => join(root, 'test/omnetpp/fixtures', name);

export const warningsOf = ({ summary }) => summary.warnings.map(({ message }) => message);

/** [nanoseconds, from, to, value, sent] for each value of `received`. */
export const deliveriesOf = ({ of }) =>
  of('net.received').map(([time, { from, to, value, sent }]) => [Math.round(time * 1e9), from, to, value, sent]);

import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { hasPythonPackage, lacks, toolsPython } from '../../support/tools.js';

export const lacksHelics = lacks(hasPythonPackage('helics', toolsPython), 'the Python package helics');

/** Runs federates.py. `next(word)` gives the rest of its next line that begins so. */
export function federations(...list) {
  const script = fileURLToPath(new URL('federates.py', import.meta.url));
  const child = spawn(toolsPython, [script, JSON.stringify(list)], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  const lines = on(createInterface(child.stdout), 'line', { close: ['close'] });
  const next = async (word) => {
    for (;;) {
      const { value, done } = await lines.next();
      if (done) throw new Error(`the federates ended before they printed "${word}"`);
      if (value[0].startsWith(word)) return value[0].slice(word.length + 1);
    }
  };
  return { next, address: () => next('address'), logs: async () => JSON.parse(await next('logs')) };
}

export const helics = (config, broker, keys = {}) => ({
  plugin: 'helics',
  python: toolsPython,
  config,
  broker,
  ...keys,
});

/** A federate that publishes NAME/x and subscribes to the other's. */
export const byValue = (name, other, keys = {}) => ({
  name,
  publications: [{ key: 'x', type: 'double' }],
  subscriptions: [{ key: `${other}/x`, type: 'double' }],
  ...keys,
});

export const byMessage = (name, other, keys = {}) => ({
  name,
  endpoints: [{ name: 'x', destination: `${other}/x` }],
  ...keys,
});

export const every = (step, stop, first = 0) =>
  Array.from({ length: Math.floor((stop - first) / step) + 1 }, (_, i) => first + i * step);

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { cli, scratch } from '../support/simgate.js';

/** Each second it sends y = a t + b, and a number that follows the seed. `fault` makes it misbehave. */
const LINE = `
import { appendFileSync, existsSync } from 'node:fs';
export default class {
  next = 0;
  init({ parameters: { a = 1, b = 0, fault = '' }, seed }) {
    Object.assign(this, { a, b, fault, seed });
    appendFileSync('starts.log', process.pid + '\\n');
    if (fault === 'global') this.b = globalThis.count = (globalThis.count ?? 0) + 1;
    return { inputs: [], outputs: [{ name: 'y', unit: 'm' }, { name: 'noise' }] };
  }
  getNextInternalEventTime() { return this.next; }
  processInternalEvent(time) {
    this.time = time;
    this.next = time + 1;
    if (time !== 2) return;
    if (this.fault === 'throw') { console.log('last words'); throw new Error('it broke'); }
    if (this.fault === 'crash') process.kill(process.pid, 'SIGKILL');
    if (this.fault === 'hang') for (console.log('hanging'); !existsSync('go'); ) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  }
  getOutputEvent(port) { return port === 'y' ? this.a * this.time + this.b : (this.seed % 1000) + this.time; }
}`;

export function study(files = {}) {
  const cwd = scratch({
    'line.mjs': LINE,
    'line.yaml': 'stop: 4\nseed: 7\nmodels:\n  m: { plugin: ts, module: line.mjs }\n',
    ...files,
  });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  return {
    cwd,
    read,
    sweep: (flags) => cli(['sweep', 'line.yaml', '--out', 'out', ...flags.split(' ')], { cwd }),
    rows: () => parse(read('out/runs.csv'), { columns: true }),
    /** The process of each run so far. */
    starts: () => read('starts.log').trim().split('\n'),
  };
}

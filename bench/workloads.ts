// simgate's side of each comparison, one in each process: workloads.ts NAME SIZE CHECK ARGUMENT...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run, type RunOptions, type Scenario } from 'simgate';
import { readAccepted, writeAtOnce } from '../src/platform/socket.js';
import type { Measurement } from './measurement.js';
import type { DevstoneKind } from './models/devstone-size.js';
import { devstone } from './models/devstone.js';
import { phold } from './models/phold.js';

const [name, sizeText, checkText, ...words] = process.argv.slice(2);
const size = Number(sizeText);
const check = checkText === 'true';
const folder = mkdtempSync(join(tmpdir(), 'simgate-bench-'));
const STEP = 0.01;

/** The result is the last value of each recorded port. Unless they are written, ports are recorded only to check. */
async function timed(scenario: Scenario, units: number, options: RunOptions = {}): Promise<Measurement> {
  const last = new Map<string, number>();
  const onEvent: RunOptions['onEvent'] = ({ model, port, value }) => last.set(`${model}.${port}`, Number(value));
  const { timings } = await run(scenario, { ...options, ...(check ? { onEvent } : options.out ? {} : { record: [] }) });
  return { seconds: timings.run, units, result: [...last.values()] };
}

const oneFmu = (): Scenario => ({
  stop: size * STEP,
  models: { m: { plugin: 'fmu', file: words[0], step: STEP } },
  record: ['m.x0', 'm.x1'],
});

/** Its event never comes, so it saves its state once a step. Inputs in the middle of each step make it go back too. */
function watchedFmu(): Scenario {
  const [file, saving, disturbance] = words;
  const rollback = saving === 'snapshot' ? { rollback: saving } : {};
  const m = { plugin: 'fmu', file, step: STEP, events: [{ when: 'x0 > 9' }], ...rollback };
  if (!disturbance) return { ...oneFmu(), models: { m } };
  const events = Array.from({ length: size }, (_, i) => ({ at: (i + 0.5) * STEP, port: 'u', value: i % 2 }));
  return {
    ...oneFmu(),
    models: { m, source: { plugin: 'schedule', events } },
    links: [{ from: 'source.u', to: 'm.u' }],
  };
}

/** FMUs in a row, with inputs held over each step, as the peers couple. */
const heldChain = (count: number, record: string[], settings: object = {}): Scenario => ({
  stop: size * STEP,
  coupling: 'hold',
  models: { [`m{0..${count - 1}}`]: { plugin: 'fmu', file: words[0], step: STEP, ...settings } },
  links: [{ from: `m{0..${count - 2}}.x0`, to: `m{1..${count - 1}}.u` }],
  record,
});

const counter = (isolate: boolean): Scenario => ({
  stop: size - 1,
  models: { m: { plugin: 'ts', module: 'bench/models/counter.ts', isolate } },
});

const workloads: Record<string, () => Promise<Measurement>> = {
  linked: () => timed(heldChain(2, ['m{0..1}.x0']), 2 * size, { out: folder, format: 'table' }),
  written: () => timed(oneFmu(), size, { out: folder, format: 'table' }),
  watched: () => timed(watchedFmu(), size),
  chain: () => timed(heldChain(10, ['m9.x0', 'm9.x1']), size),
  heavyChain: () =>
    timed(heldChain(4, ['m3.x0', 'm3.x1'], { parameters: { effort: 250_000 } }), size, {
      workers: Number(words[1]),
      out: folder,
    }),
  heavyFan() {
    // The kit's solver takes a step for each STEP, so the work of a step is the same however it is divided.
    const solverSteps = Number(words[2]);
    const fmu = { plugin: 'fmu', file: words[0], step: solverSteps * STEP };
    return timed(
      {
        stop: size * fmu.step,
        models: { weather: fmu, 'm{0..3}': { ...fmu, parameters: { effort: 500_000 / solverSteps } }, grid: fmu },
        links: [
          { from: 'weather.x0', to: 'm{0..3}.u' },
          { from: 'm{0..3}.x0', to: 'grid.u', combine: 'sum' },
        ],
        record: ['grid.x0', 'grid.x1'],
      },
      size,
      { workers: Number(words[1]), out: folder, onWarning() {} },
    );
  },
  events: () => timed(counter(false), size, { out: folder }),
  // Listened to, since a model whose outputs nobody wants would run ahead with no round trips at all.
  isolated: () => timed(counter(true), size, { out: folder }),

  mosaik() {
    const [entities, shape, python] = [Number(words[0]), words[1], words[2]];
    const simulator = 'bench/peers/mosaik_relay.py:Relay';
    const [all, last] = [`r{0..${entities - 1}}`, `r${entities - 1}`];
    const back = { from: 'm3.r0.y', to: `m0.${last}.u`, delay: 1, initial: 0 };
    return timed(
      {
        stop: size - 1,
        models: { 'm{0..3}': { plugin: 'mosaik', simulator, python, entities: [{ model: 'Relay', count: entities }] } },
        links: [{ from: `m{0..2}.${all}.y`, to: `m{1..3}.${all}.u` }, ...(shape === 'ring' ? [back] : [])],
        record: [`m3.${last}.y`],
      },
      4 * size,
    );
  },

  pair() {
    const follower = { plugin: 'python', module: 'bench/models/follower.py' };
    const links = [
      { from: 'a.y', to: 'b.u' },
      { from: 'b.y', to: 'a.u' },
    ];
    return timed(
      { stop: size - 1, models: { a: follower, b: { ...follower, parameters: { gain: 0.9999 } } }, links },
      size,
    );
  },

  /** With set-up, which is what sharing a process saves. */
  async street() {
    const house = { plugin: 'python', module: 'bench/models/follower.py', shareProcess: words[0] === 'shared' };
    const links = [{ from: 'm{0..98}.y', to: 'm{1..99}.u' }];
    const began = performance.now();
    const { result } = await timed({ stop: size - 1, models: { 'm{0..99}': house }, links, record: ['m99.y'] }, 1);
    return { seconds: (performance.now() - began) / 1000, units: 1, result };
  },

  /** See bench/accuracy.ts. */
  async coupled() {
    const { files, links, stop, record, points } = JSON.parse(words[0]);
    const entries = Object.entries(files).map(([model, file]) => [model, { plugin: 'fmu', file, step: stop / size }]);
    const result: number[] = [];
    const onEvent: RunOptions['onEvent'] = ({ time, model, port, value }) => {
      const point = Math.round((time / stop) * size) / (size / points);
      if (point > 0 && Number.isInteger(point))
        result[(point - 1) * record.length + record.indexOf(`${model}.${port}`)] = Number(value);
    };
    const { timings } = await run({ stop, models: Object.fromEntries(entries), links, record }, { onEvent });
    return { seconds: timings.run, units: 1, result };
  },

  async phold() {
    const [processes, tokens, longestHold] = words.map(Number);
    const { scenario, totals } = phold({ processes, tokens, longestHold }, size);
    const { timings } = await run(scenario);
    return { seconds: timings.run, units: totals.hops, result: [totals.hops, totals.checksum] };
  },

  async devstone() {
    const { scenario, counts } = devstone(words[0] as DevstoneKind, size, size);
    const { timings } = await run(scenario);
    return {
      seconds: timings.run,
      units: counts.internal + counts.external,
      result: [counts.internal, counts.external],
    };
  },

  async heating() {
    const { timings } = await run(
      {
        stop: size * 86400,
        coupling: 'hold',
        models: {
          outside: { plugin: 'fmu', file: words[0], step: 60 },
          building: { plugin: 'fmu', file: words[1], step: 60, interface: 'me', tolerance: 1e-8 },
        },
        links: [{ from: 'outside.temperature', to: 'building.Tout' }],
        record: ['building.T[{1..11}]'],
      },
      { out: folder, format: 'table' },
    );
    const lastRow = readFileSync(join(folder, 'table.csv'), 'utf8').trimEnd().split('\n').at(-1)!;
    return { seconds: timings.run, units: size * 1440, result: lastRow.split(',').slice(1).map(Number) };
  },

  /** No protocol: a frame's worth of bytes to another Node process and back, through streams or as simgate sends. */
  async socket() {
    const path = join(folder, 's');
    const isDirect = words[0] === 'direct';
    const server = createServer({ pauseOnConnect: isDirect }).listen(path);
    const reply = isDirect ? 'fs.writeSync(s._handle.fd, buffer, 0, n)' : 's.write(buffer.subarray(0, n))';
    const echo = `const buffer = Buffer.alloc(64), callback = (n) => ${reply};
      const s = net.connect({ path: process.argv[1], onread: { buffer, callback } });`;
    spawn(process.execPath, ['-e', echo, path], { stdio: 'ignore' });
    let [socket] = (await once(server, 'connection')) as [Socket];
    const frame = Buffer.alloc(24);
    const began = performance.now();
    let left = size;
    await new Promise((resolve) => {
      const send = (): unknown => (isDirect ? writeAtOnce(socket, frame) : socket.write(frame));
      const onReply = (): unknown => (--left > 0 ? send() : resolve(0));
      socket = isDirect ? readAccepted(socket, onReply) : socket.on('data', onReply);
      send();
    });
    const seconds = (performance.now() - began) / 1000;
    socket.end();
    server.close();
    return { seconds, units: size, result: [] };
  },
};

try {
  console.log(JSON.stringify({ ...(await workloads[name]()), bytes: process.resourceUsage().maxRSS * 1024 }));
} finally {
  rmSync(folder, { recursive: true });
}

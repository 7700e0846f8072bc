import { readFileSync } from 'node:fs';
import type { Comparison, Side } from './measurement.js';
import { devstoneTransitions, type DevstoneKind } from './models/devstone-size.js';
import { ours, peersOf, program } from './sides.js';
import type { Tools } from './tools.js';

/** The DEVStone programs that come with these two, if the user has built them. */
interface NativeSimulators {
  cadmium?: string;
  xdevs?: string;
}

const lastRowOf = (csv: string): number[] => csv.trim().split('\n').at(-1)!.split(',').map(Number);

/** Timed from outside, as its user waits for it. */
const whole = (name: string, words: () => string[], resultOf: (output: string) => number[] = () => []): Side => ({
  name,
  size: 1,
  command: words,
  read: (output, seconds) => ({ seconds, units: 1, result: resultOf(output) }),
});

/** Both print the time of the simulation, and no counts. */
function nativeDevstone(name: string, path: string, kind: DevstoneKind, size: number): Side {
  const read: Side['read'] = (output) => {
    const [, number, prefix] = /Simulation time: ([\d.e-]+) ?([mµn]?)s/.exec(output)!;
    const seconds = Number(number) / 1000 ** ['', 'm', 'µ', 'n'].indexOf(prefix);
    return { seconds, units: 2 * devstoneTransitions(kind, size, size), result: [] };
  };
  return { name, size, command: () => [path, kind, String(size), String(size)], read };
}

export function comparisons(tools: Tools, native: NativeSimulators): Comparison[] {
  const { fmu, oscillator, heating, barrelFactory, fmuLoop, pholdLoop, python } = tools;
  const peer = peersOf(python);
  const simgate = [process.execPath, 'dist/cli.js', 'run'];
  const overNats = (name: string, kind: string): Side =>
    program(name, 5000, [process.execPath, 'bench/build/nats.mjs'], [kind]);
  const study = (name: string, side: string, size: number): Side =>
    program(
      name,
      size,
      ['env', 'PYTHONPATH=plugins/sdk/python', 'python3', 'bench/python_study.py'],
      [side, oscillator],
    );

  const step = { unit: 'step', tolerance: 1e-6 };
  const hop = { unit: 'hop', tolerance: 0, ratio: 'rate' } as const;
  const [echo, small, large, huge] = [
    [2, 1, 1],
    [16, 16, 65536],
    [1000, 1000, 65536],
    [10000, 10000, 65536],
  ];
  const onWorkers = (name: string, workload: string, solverSteps = 1): Comparison => ({
    name: `workers-${name}`,
    unit: 'step',
    tolerance: 0,
    ratio: 'rate',
    target: 1.7,
    ours: ours(workload, 600, [oscillator, 2, solverSteps], '2 workers'),
    peer: ours(workload, 600, [oscillator, 1, solverSteps], '1 worker'),
  });
  const models = (shape: number[]): Side => ours('phold', 2e11 / shape[0], shape, `${shape[0]} models`);
  const loop = (shape: number[]): Side => program(`C++ loop of ${shape[0]}`, 2e11 / shape[0], [pholdLoop], shape);

  const mosaikSimulators = (shape: string, entities: number): Comparison => {
    const steps = entities > 20 ? 1000 : 5000;
    const command: Side['command'] = (size, check) =>
      ours('mosaik', size, [entities, shape, python()]).command(size, check);
    return {
      name: `mosaik-${shape}-${entities}`,
      unit: 'step',
      tolerance: 0,
      ratio: 'rate',
      ours: { name: 'simgate', size: 3 * steps, command },
      peer: peer('mosaik', 'mosaik_chain', steps, [entities, shape]),
    };
  };

  return [
    {
      name: 'start-fmu',
      unit: 'process',
      tolerance: 1e-9,
      ratio: 'cost',
      target: 1,
      ours: whole('simgate', () => [...simgate, fmu, '--stop', '1', '--step', '0.01'], lastRowOf),
      peer: whole(
        'fmpy simulate',
        () => [
          ...[python().replace(/python$/, 'fmpy'), 'simulate', fmu],
          ...['--stop-time', '1', '--output-interval', '0.01', '--output-file', 'bench/build/fmpy.csv'],
        ],
        () => lastRowOf(readFileSync('bench/build/fmpy.csv', 'utf8')),
      ),
    },
    ...[['1ms'], []].map(([stop]): Comparison => ({
      name: stop ? 'start-barrel' : 'start-barrel-whole',
      unit: 'process',
      ratio: 'cost',
      ours: whole('simgate', () => [...simgate, barrelFactory, ...(stop ? ['--stop', stop] : [])]),
      peer: whole("Node's own start", () => [process.execPath, '-e', '']),
    })),
    {
      name: 'fmu-linked',
      ...step,
      ratio: 'cost',
      target: 3,
      ours: ours('linked', 1e6, [oscillator]),
      peer: program('C++ loop', 1e6, [fmuLoop.path], fmuLoop.words),
    },
    {
      name: 'fmu-written',
      ...step,
      ratio: 'rate',
      target: 10,
      ours: ours('written', 2e6, [fmu]),
      peer: peer('FMPy', 'fmpy_steps', 1e5, [fmu]),
    },
    ...[[], ['restored']].map((disturbance): Comparison => ({
      name: ['snapshot', ...disturbance].join('-'),
      unit: 'step',
      tolerance: 0,
      ratio: 'cost',
      ours: ours('watched', 2000, [oscillator, 'snapshot', ...disturbance], 'snapshots'),
      peer: ours('watched', 1e5, [oscillator, 'own', ...disturbance], "the FMU's own saved state"),
    })),
    ...['libcosimpy', 'ecospy'].map((engine): Comparison => ({
      name: `chain-${engine}`,
      ...step,
      ratio: 'rate',
      target: 1,
      ours: ours('chain', 2e5, [oscillator]),
      peer: peer(engine, `${engine}_chain`, engine === 'ecospy' ? 2e5 : 2e4, [oscillator]),
    })),
    { name: 'echo-c++', ...hop, ours: ours('phold', 1e7, echo), peer: program('C++ loop', 1e7, [pholdLoop], echo) },
    {
      name: 'phold-c++',
      ...hop,
      target: 1 / 3,
      ours: ours('phold', 3e8, large),
      peer: program('C++ loop', 3e8, [pholdLoop], large),
    },
    ...['helics', 'mosaik'].flatMap((tool): Comparison[] => [
      { name: `echo-${tool}`, ...hop, ours: ours('phold', 1e7, echo), peer: peer(tool, `${tool}_phold`, 2000, echo) },
      {
        name: `phold-${tool}`,
        ...hop,
        target: 10,
        ours: ours('phold', 1e10, small),
        peer: peer(tool, `${tool}_phold`, 1e6, small),
      },
    ]),
    ...[1, 20, 200].map((entities) => ({ ...mosaikSimulators('chain', entities), target: 3 })),
    { ...mosaikSimulators('ring', 20), target: 3 },
    ...(['LI', 'HI', 'HO'] as const).flatMap((kind): Comparison[] => {
      const size = kind === 'LI' ? 200 : 100;
      const common = { unit: 'transition', ratio: 'rate', ours: ours('devstone', size, [kind]) } as const;
      const against = (name: string, path: string | undefined, target: number): Comparison[] =>
        path
          ? [{ name: `devstone-${kind}-${name}`, ...common, target, peer: nativeDevstone(name, path, kind, size) }]
          : [];
      return [
        {
          name: `devstone-${kind}`,
          ...common,
          tolerance: 0,
          target: 10,
          peer: peer('xdevs', 'xdevs_stone', size, [kind]),
        },
        ...against('cadmium', native.cadmium, 1),
        ...against('xdevs.rs', native.xdevs, 0.5),
      ];
    }),
    {
      name: 'heating',
      unit: 'minute',
      tolerance: 1e-3,
      ratio: 'rate',
      ours: ours('heating', 2, heating),
      peer: peer('FMPy', 'fmpy_heating', 2, heating),
    },
    {
      name: 'isolated',
      unit: 'transition',
      ratio: 'cost',
      target: 1.5,
      ours: ours('isolated', 2e5),
      peer: ours('socket', 2e5, [], 'bare socket'),
    },
    {
      name: 'isolated-direct',
      unit: 'transition',
      ratio: 'cost',
      ours: ours('isolated', 2e5),
      peer: ours('socket', 2e5, ['direct'], 'bare socket without streams'),
    },
    {
      name: 'python-step',
      unit: 'step',
      ratio: 'cost',
      target: 2,
      ours: study('simgate', 'steps', 1e5),
      peer: study('bare socket', 'round_trips', 1e5),
    },
    {
      name: 'python-pair',
      unit: 'step',
      tolerance: 0,
      ratio: 'rate',
      target: 5,
      ours: ours('pair', 2e4),
      peer: peer('helics', 'helics_pair', 5000, ['ipc']),
    },
    {
      name: 'python-shared',
      unit: 'run',
      tolerance: 0,
      ratio: 'cost',
      ours: ours('street', 100, ['shared'], 'one process'),
      peer: ours('street', 100, [], 'a process each'),
    },
    {
      name: 'nats-bare',
      unit: 'step',
      ratio: 'cost',
      target: 1.5,
      ours: overNats('simgate', 'simgate'),
      peer: overNats('a bare round trip', 'bare'),
    },
    {
      name: 'nats-helics',
      unit: 'step',
      tolerance: 0,
      ratio: 'rate',
      ours: overNats('simgate', 'simgate'),
      peer: peer('helics', 'helics_pair', 2000, ['tcp']),
    },
    {
      name: 'sweep',
      unit: 'run',
      tolerance: 0,
      ratio: 'cost',
      target: 0.2,
      ours: study('a sweep', 'sweep', 200),
      peer: study('separate commands', 'commands', 20),
    },
    onWorkers('hold', 'heavyChain'),
    onWorkers('auto', 'heavyFan', 50),
    onWorkers('auto-dear-calls', 'heavyFan', 1),
    { name: 'scale-time', unit: 'hop', ratio: 'cost', target: 1.5, ours: models(huge), peer: models(large) },
    { name: 'scale-c++', unit: 'hop', ratio: 'cost', ours: loop(huge), peer: loop(large) },
    { name: 'scale-memory', unit: 'run', ratio: 'memory', target: 10, ours: models(huge), peer: models(large) },
    {
      name: 'streaming',
      unit: 'run',
      ratio: 'memory',
      target: 1.2,
      ours: ours('events', 1e7, [], '10M events'),
      peer: ours('events', 1e6, [], '1M events'),
    },
  ];
}

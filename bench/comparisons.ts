import type { Comparison, Side } from './measurement.js';
import type { Tools } from './tools.js';

export function comparisons({ fmu, oscillator, heating, fmuLoop, pholdLoop, python }: Tools): Comparison[] {
  const ours = (workload: string, size: number, words: unknown[] = [], name = 'simgate'): Side => ({
    name,
    size,
    command: (size, check) => [
      process.execPath,
      'bench/build/workloads.mjs',
      ...[workload, size, check, ...words].map(String),
    ],
  });
  const program = (name: string, size: number, start: string[], words: unknown[]): Side => ({
    name,
    size,
    command: (size) => [...start, ...[size, ...words].map(String)],
  });
  const peer = (name: string, script: string, size: number, words: unknown[]): Side => ({
    name,
    size,
    command: (size) => [python(), `bench/peers/${script}.py`, ...[size, ...words].map(String)],
  });
  const study = (name: string, side: string, size: number): Side =>
    program(
      name,
      size,
      ['env', 'PYTHONPATH=plugins/sdk/python', 'python3', 'bench/python_study.py'],
      [side, oscillator],
    );

  const cLoop = (name: string, reads: number): Side => program(name, 1e7, [fmuLoop.path], [...fmuLoop.words, reads]);
  const step = { unit: 'step', tolerance: 1e-6 };
  const hop = { unit: 'hop', tolerance: 0, ratio: 'rate' } as const;
  const [echo, small, large, huge] = [
    [2, 1, 1],
    [16, 16, 65536],
    [1000, 1000, 65536],
    [10000, 10000, 65536],
  ];
  const heavy = (workers: number): Side =>
    ours('heavy', 600, [oscillator, workers], `${workers} worker${workers > 1 ? 's' : ''}`);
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
      name: 'fmu-unrecorded',
      ...step,
      ratio: 'cost',
      target: 3,
      ours: ours('unrecorded', 1e7, [fmu]),
      peer: cLoop('C loop', 0),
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
    ...(['LI', 'HI', 'HO'] as const).map((kind): Comparison => ({
      name: `devstone-${kind}`,
      unit: 'transition',
      tolerance: 0,
      ratio: 'rate',
      target: 10,
      ours: ours('devstone', kind === 'LI' ? 200 : 100, [kind]),
      peer: peer('xdevs', 'xdevs_stone', kind === 'LI' ? 200 : 100, [kind]),
    })),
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
      name: 'sweep',
      unit: 'run',
      tolerance: 0,
      ratio: 'cost',
      target: 0.2,
      ours: study('a sweep', 'sweep', 200),
      peer: study('separate commands', 'commands', 20),
    },
    { name: 'workers', unit: 'step', tolerance: 0, ratio: 'rate', target: 1.7, ours: heavy(2), peer: heavy(1) },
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

import type { Side } from './measurement.js';

export const program = (name: string, size: number, start: string[], words: unknown[]): Side => ({
  name,
  size,
  command: (size) => [...start, ...[size, ...words].map(String)],
});

/** A workload of bench/workloads.ts. */
export const ours = (workload: string, size: number, words: unknown[] = [], name = 'simgate'): Side => ({
  name,
  size,
  command: (size, check) => [
    process.execPath,
    'bench/build/workloads.mjs',
    ...[workload, size, check, ...words].map(String),
  ],
});

/** Makes sides of the scripts in bench/peers. `python` is called only for a case that runs. */
export const peersOf =
  (python: () => string) =>
  (name: string, script: string, size: number, words: unknown[]): Side => ({
    name,
    size,
    command: (size) => [python(), `bench/peers/${script}.py`, ...[size, ...words].map(String)],
  });

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { strFromU8, unzipSync } from 'fflate';

export interface Tools {
  /** The FMU of the single-FMU cases. */
  fmu: string;
  oscillator: string;
  heating: string[];
  fmuLoop: { path: string; words: string[] };
  pholdLoop: string;
  barrelFactory: string;
  /** Installs the peers, if need be, and gives their Python. */
  python: () => string;
}

const run = (program: string, ...words: string[]): void =>
  void execFileSync(program, words, { stdio: ['ignore', 2, 2] });

/** Builds the FMUs and the bare loops. */
export function prepareTools(otherFmu: string | undefined): Tools {
  mkdirSync('bench/build', { recursive: true });
  run(
    process.execPath,
    'examples/fmu-kit/build.mjs',
    'bench/models',
    'examples/smart-heating',
    'examples/barrel-factory',
  );
  run('c++', '-O2', '-std=c++17', 'bench/native/fmu-loop.cpp', '-o', 'bench/build/fmu-loop', '-ldl');
  run('c++', '-O2', 'bench/native/phold.cpp', '-o', 'bench/build/phold');
  buildSync({
    entryPoints: ['bench/workloads.ts', 'bench/nats.ts'],
    outdir: 'bench/build',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    external: ['simgate', '@nats-io/*'],
    platform: 'node',
    format: 'esm',
  });
  const oscillator = resolve('bench/models/oscillator.fmu');
  return {
    fmu: otherFmu ?? oscillator,
    oscillator,
    heating: ['outside', 'building'].map((name) => resolve(`examples/smart-heating/fmus/${name}.fmu`)),
    fmuLoop: { path: 'bench/build/fmu-loop', words: [...unpack(oscillator), 'bench/build/table.csv'] },
    pholdLoop: 'bench/build/phold',
    barrelFactory: 'examples/barrel-factory/scenario.yaml',
    python: installPeers,
  };
}

/** The library, the GUID, and the value references of x0 and u. */
function unpack(fmu: string): string[] {
  const files = unzipSync(readFileSync(fmu));
  const description = strFromU8(files['modelDescription.xml']);
  const library = resolve('bench/build/model.so');
  writeFileSync(library, files[Object.keys(files).find((name) => /linux64\/.*\.so$/.test(name))!]);
  const patterns = [
    /guid="([^"]*)"/,
    ...['x0', 'u'].map((name) => new RegExp(`name="${name}"\\s+valueReference="(\\d+)"`)),
  ];
  return [library, ...patterns.map((pattern) => pattern.exec(description)![1])];
}

function installPeers(): string {
  const [wanted, stamp] = [readFileSync('bench/requirements.txt', 'utf8'), 'bench/.venv/requirements.txt'];
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
    run('python3', '-m', 'venv', 'bench/.venv');
    run('bench/.venv/bin/pip', 'install', '--quiet', '-r', 'bench/requirements.txt');
    writeFileSync(stamp, wanted);
  }
  return 'bench/.venv/bin/python';
}

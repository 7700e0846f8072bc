// `simgate new`: copies a kit's template, and says what to do next.
import { spawnSync } from 'node:child_process';
import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../platform/package-path.js';
import { isWindows } from '../platform/system.js';
import { InputError, messageOf } from '../protocol/errors.js';

export type Language = 'ts' | 'python' | 'cpp' | 'java' | 'ns3';

interface Template {
  /** Where in the new folder each file or folder of the package goes. */
  copies: Record<string, string>;
  model: string;
  /** What the model is. By default, a delay line. */
  title?: string;
  /** Commands to run before the scenario. */
  steps?: string[];
  /** What verify-plugin is given, if it can try the model. */
  command?: string;
  /** By default, plugins.md. */
  guide?: string;
  /** Changes to the text of scenario.yaml. */
  adapt?: (scenario: string) => string;
  note?: string;
  /** Lines about a second model. */
  alternative?: (folder: string) => string[];
}

const PROTOCOL = 'src/protocol/devs.proto';

const cmakeProject = (target: string, source: string): Record<string, string> =>
  Object.fromEntries(['CMakeLists.txt', 'include', 'src'].map((part) => [`${target}/${part}`, `${source}/${part}`]));

const cppKit = (target: string) => ({ ...cmakeProject(target, 'plugins/sdk/cpp'), [`${target}/devs.proto`]: PROTOCOL });

const TEMPLATES: Record<Language, () => Template> = {
  ts: () => ({ copies: { '.': 'plugins/sdk/ts/template' }, model: 'model.ts', command: 'model.ts' }),
  python: pythonTemplate,
  cpp: () => ({
    copies: { '.': 'plugins/sdk/cpp/template', ...cppKit('simgate') },
    model: 'plugin.cpp',
    command: 'build/plugin',
    note: 'The first run compiles it, which needs (on Debian): g++ cmake protobuf-compiler libprotobuf-dev',
  }),
  java: () => ({
    copies: { '.': 'plugins/sdk/java/template', kit: 'plugins/sdk/java/kit', 'kit/devs.proto': PROTOCOL },
    model: 'DelayLine.java',
    command: 'sh kit/run.sh DelayLine',
    note: 'The first run compiles it, which needs (on Debian): default-jdk-headless protobuf-compiler libprotobuf-java',
  }),
  ns3: () => ({
    copies: { '.': 'plugins/ns3/template', ...cmakeProject('simgate', 'plugins/ns3'), ...cppKit('simgate/kit') },
    model: 'network.cc',
    title: 'an ns-3 network',
    note: "In the scratch/ folder of ns-3's tree, `./ns3 build` builds it in place of the two cmake commands.",
    steps: ['cmake -B build', 'cmake --build build'],
    guide: 'ns3.md',
  }),
};

/** The first Python on the PATH is often not the one that the system's packages are installed for. */
function pythonTemplate(): Template {
  const hasProtobuf = (python: string) => spawnSync(python, ['-c', 'import google.protobuf']).status === 0;
  const installedIn = process.env.SIMGATE_PYTHON;
  const found = ['python3', 'python', ...(installedIn ? [installedIn] : []), '/usr/bin/python3'].find(hasProtobuf);
  const python = found ?? 'python3';
  return {
    copies: { '.': 'plugins/sdk/python/template' },
    model: 'model.py',
    command: `${quoted(python)} model.py`,
    adapt: (scenario) =>
      scenario.replace('[python3,', () => `[${quoted(python) === python ? python : JSON.stringify(python)},`),
    alternative: (folder) => [
      `A model with a fixed step is shorter. For that, start from ${join(folder, 'room.py')}:`,
      '',
      '  simgate run room.yaml',
      '',
    ],
    note: !found
      ? 'First install protobuf: python3 -m pip install protobuf (on Debian: apt install python3-protobuf)'
      : python === 'python3'
        ? undefined
        : `The scenario starts ${python}, because python3 lacks the protobuf package.`,
  };
}

/** Returns the text for the user. */
export function scaffold(language: Language, folder: string): string {
  if (isWindows && language !== 'ts' && language !== 'python')
    throw new InputError(`the ${language} kit does not run on Windows`, { hint: 'The kits ts and python do.' });
  const template = TEMPLATES[language]();
  const { copies, model, command, adapt, note, alternative } = template;
  const { title = 'a delay line', steps = [], guide = 'plugins.md' } = template;
  const files = new Map(Object.entries(copies).flatMap(([target, source]) => filesOf(packagePath(source), target)));
  if (adapt) files.set('scenario.yaml', adapt(files.get('scenario.yaml')!));
  try {
    writeAll(files, folder);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
  return [
    `Wrote ${title} to ${join(folder, model)}. Make it your own model.`,
    ...(note ? [note] : []),
    '',
    `  cd ${quoted(folder.startsWith('-') ? `./${folder}` : folder)}`,
    ...steps.map((step) => `  ${step}`),
    '  simgate run scenario.yaml',
    ...(command ? [`  simgate verify-plugin -- ${command}`] : []),
    '',
    ...(alternative?.(folder) ?? []),
    `The guide is ${packagePath('docs', guide)}\n`,
  ].join('\n');
}

/** Their text, not copies: a copy of a read-only installation would be read-only too. */
function filesOf(source: string, target: string): [path: string, text: string][] {
  if (!statSync(source).isDirectory()) return [[target, readFileSync(source, 'utf8')]];
  const names = readdirSync(source).filter((name) => name !== 'build' && name !== '__pycache__');
  return names.flatMap((name) => filesOf(join(source, name), join(target, name)));
}

/** Writes nothing if anything is in the way. */
function writeAll(files: ReadonlyMap<string, string>, folder: string): void {
  const obstacles = new Set([...files.keys()].flatMap((path) => obstacleTo(join(folder, path)) ?? []));
  if (obstacles.size > 0) {
    const [first] = obstacles;
    const subject = obstacles.size === 1 ? `${first} exists` : `${first} and ${obstacles.size - 1} more exist`;
    throw new InputError(`${subject} already, so nothing was written`, { hint: 'Name a new folder.' });
  }
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { flag: 'wx' });
  }
}

/** Whatever is at the path, or a file where one of its folders should be. */
function obstacleTo(path: string): string | undefined {
  const folders: string[] = [];
  for (let folder = dirname(path); folder !== folders[0]; folder = dirname(folder)) folders.unshift(folder);
  const file = folders.find((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false);
  return file ?? (lstatSync(path, { throwIfNoEntry: false }) && path);
}

function quoted(word: string): string {
  if (isWindows) return /^[\w./\\:-]+$/.test(word) ? word : `"${word}"`;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

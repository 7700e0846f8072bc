import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../../../src/platform/package-path.js';
import { findProgram } from '../../../../src/platform/find-program.js';
import type { Setup } from '../../../../src/protocol/definition.js';
import { InputError, isSimgateError, type KeyPath, RunError } from '../../../../src/protocol/errors.js';
import { contentsOf, filesUnder, stampOf } from './files.js';

export interface Build {
  /** What is built, in the user's words. */
  title: string;
  /** A CMake file that declares the targets. It gets the variables, and KIT, the C++ kit's folder. */
  recipe: string;
  variables: Record<string, string | readonly string[]>;
  /** All else that the result depends on. */
  fingerprint: readonly (string | Uint8Array)[];
  /** Set if the code is the user's: the option that names it. */
  key?: KeyPath;
}

const KIT = packagePath('plugins/sdk/cpp');
const INSTALL_TOOLS = 'On Debian or Ubuntu: apt install g++ make cmake protobuf-compiler libprotobuf-dev.';

/** The folder with a build's programs and libraries. They are compiled only if the cache lacks them. */
export function cachedBuild(build: Build, setup: Setup): Promise<string> {
  const kitFiles = [...filesUnder(join(KIT, 'include')), ...filesUnder(join(KIT, 'src')), join(KIT, 'CMakeLists.txt')];
  const fingerprint = [
    ...contentsOf([build.recipe, ...kitFiles, packagePath('src/protocol/devs.proto')]),
    ...toolchain().map(stampOf),
    JSON.stringify(build.variables),
    ...build.fingerprint,
  ];
  return setup.cachedFolder(fingerprint, (output) => compile(build, output, setup));
}

function toolchain(): string[] {
  const compiler = process.env.CXX?.split(' ')[0] || 'c++';
  return [compiler, 'make', 'cmake', 'protoc'].map((name) => {
    const path = findProgram(name);
    if (!path) throw new InputError(`it needs ${name}, which is not on the PATH`, { hint: INSTALL_TOOLS });
    return path;
  });
}

async function compile(build: Build, output: string, setup: Setup): Promise<void> {
  setup.inform(`compiling ${build.title}; later runs take it from the cache`);
  const project = setup.temporaryFolder();
  writeFileSync(join(project, 'CMakeLists.txt'), projectText(build, output));
  // cmake-js downloads Node's headers for any project that does not declare Node-API.
  writeFileSync(join(project, 'package.json'), JSON.stringify({ binary: { napi_versions: [8] } }));
  const cmakeJs = createRequire(import.meta.url).resolve('cmake-js/bin/cmake-js');
  const flags = ['--prefer-make', '--log-level', 'error', '--parallel', String(availableParallelism())];
  try {
    await setup.runTool([process.execPath, cmakeJs, 'build', ...flags], { cwd: project });
  } catch (error) {
    if (!isSimgateError(error)) throw error;
    const log = error.message.split('\n').filter((line, i) => i > 0 && !/\*\*\*|OMG|Building CXX/.test(line));
    const message = [`${build.title} does not compile:`, ...log].join('\n');
    throw build.key ? new InputError(message, { key: build.key }) : new RunError(message, { hint: INSTALL_TOOLS });
  }
}

function projectText({ recipe, variables }: Build, output: string): string {
  const quote = (text: string): string => `[==[${text}]==]`;
  const settings = {
    CMAKE_RUNTIME_OUTPUT_DIRECTORY: output,
    CMAKE_LIBRARY_OUTPUT_DIRECTORY: output,
    // Only the end of the log is shown, so the first error must be the last.
    CMAKE_CXX_FLAGS_RELEASE: '-O2 -w -Wfatal-errors',
    KIT,
    ...variables,
  };
  return [
    'cmake_minimum_required(VERSION 3.16)',
    'project(simgate CXX)',
    ...Object.entries(settings).map(([name, value]) => `set(${name} ${[value].flat().map(quote).join(' ')})`),
    `include(${quote(recipe)})\n`,
  ].join('\n');
}

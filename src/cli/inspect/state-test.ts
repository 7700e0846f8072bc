// The save-and-replay test runs in a process of its own, since a crash or a hang is one of the things that it finds.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { openFmu, testReplay, type FmuHost, type ReplayResult } from '../../fmi/index.js';
import { loadAddon } from '../../platform/addon.js';
import { cachedFolder } from '../../platform/cache.js';
import { Child } from '../../platform/child.js';
import { packagePath } from '../../platform/package-path.js';
import { lendScratch, Scratch } from '../../platform/scratch.js';
import { InputError, isInputError, messageOf } from '../../protocol/errors.js';

export interface StateTestFlags {
  compile?: boolean;
  rollback?: 'snapshot';
  python?: string;
  timeout: number;
}

type Answer = { result: ReplayResult } | { refusal: { message: string; hint?: string } };

const ANSWER = 'answer.json';
const LONGEST_TIMER = 2 ** 31 - 1;

export async function testState(
  path: string,
  { compile, rollback, python, timeout }: StateTestFlags,
): Promise<ReplayResult> {
  // A first build of the addon must not count against the FMU.
  await loadAddon('simgate', console.error);
  const scratch = new Scratch();
  try {
    const folder = scratch.folder();
    const flags = ['--as-test-process', folder, ...(compile ? ['--compile'] : [])];
    if (rollback) flags.push('--rollback', rollback);
    if (python) flags.push('--python', python);
    const child = new Child([process.execPath, packagePath('dist/cli.js'), 'inspect', path, ...flags]);
    let isLate = false;
    const timer = setTimeout(
      () => {
        isLate = true;
        child.kill();
      },
      Math.min(timeout * 1000, LONGEST_TIMER),
    );
    const { isClean, description } = await child.ended;
    clearTimeout(timer);
    if (isLate) return { verdict: 'failed', reason: `the FMU hangs, or needs a --timeout above ${timeout} s` };
    if (!isClean) return { verdict: 'failed', reason: `the test ${description}${child.logTail}` };
    const answer: Answer = JSON.parse(readFileSync(join(folder, ANSWER), 'utf8'));
    if ('refusal' in answer) throw new InputError(answer.refusal.message, answer.refusal);
    return answer.result;
  } finally {
    scratch.dispose();
  }
}

export async function serveStateTest(
  path: string,
  folder: string,
  { compile, rollback, python }: StateTestFlags,
): Promise<void> {
  lendScratch(folder);
  const options = { compile, python, snapshots: rollback === 'snapshot', isIsolated: true };
  const answer = await openFmu(path, standaloneHost(new Scratch()), options)
    .then(testReplay)
    .then((result): Answer => ({ result }), answerOf);
  writeFileSync(join(folder, ANSWER), JSON.stringify(answer));
}

function answerOf(error: unknown): Answer {
  return isInputError(error)
    ? { refusal: { message: error.message, hint: error.hint } }
    : { result: { verdict: 'untested', reason: messageOf(error) } };
}

/** For an FMU outside a run. It keeps its warnings to itself. */
export function standaloneHost(scratch: Scratch): FmuHost {
  const values = new Map<string, Promise<unknown>>();
  return {
    shared<T>(key: string, make: () => Promise<T>): Promise<T> {
      if (!values.has(key)) values.set(key, make());
      return values.get(key) as Promise<T>;
    },
    temporaryFolder: () => scratch.folder(),
    runTool: async ([program, ...words], options) =>
      (await promisify(execFile)(program, words, { cwd: options?.cwd })).stdout,
    cachedFolder,
    inform: () => {},
    warn: () => {},
  };
}

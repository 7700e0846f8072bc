import { resolve } from 'node:path';
import { readFmuFile } from '../../fmi/index.js';
import { FAILED } from '../exit.js';
import { factsOf } from './facts.js';
import { serveStateTest, testState, type StateTestFlags } from './state-test.js';
import { toText } from './text.js';

export interface InspectFlags extends StateTestFlags {
  json?: boolean;
  testState?: boolean;
  /** Given to the state test's own process: the folder for its files and its answer. */
  asTestProcess?: string;
}

/** Runs none of the FMU's code, unless the state test is asked for. */
export async function inspect(file: string, flags: InspectFlags): Promise<void> {
  const path = resolve(file);
  if (flags.asTestProcess) return serveStateTest(path, flags.asTestProcess, flags);
  const facts = factsOf(await readFmuFile(path));
  const stateTest = flags.testState ? await testState(path, flags) : undefined;
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => {});
  process.stdout.write(`${flags.json ? JSON.stringify({ ...facts, stateTest }, null, 2) : toText(facts, stateTest)}\n`);
  if (stateTest?.verdict === 'failed' || stateTest?.verdict === 'incomplete') process.exitCode = FAILED;
}

// A process that does one run after another for a sweep.
import { check, run, type RunSummary, type Value } from '../index.js';
import { isInputError, toSimgateError } from '../protocol/errors.js';
import { fromClonable } from '../protocol/records.js';
import { tableCell } from '../results/text.js';
import type { Outcome } from './folder.js';
import type { Job, Reply } from './job.js';

const MOST_BYTES_KEPT = 2 ** 30;

const stop = new AbortController();
/** From a timer or promise of a user's model, outside any call of ours. */
let stray: unknown;

process.on('SIGTERM', () => stop.abort());
process.on('disconnect', () => process.exit());
process.on('uncaughtException', (error) => {
  stray ??= error;
  stop.abort();
});
process.on('message', async (message) => {
  if (message === 'interrupt') return stop.abort();
  const before = traces();
  const outcome = await perform(fromClonable(message) as Job);
  const after = traces();
  const isClean = after.length === before.length && after.every((trace, i) => Object.is(trace, before[i]));
  const endedWell = !stop.signal.aborted && (outcome.status === 'done' || outcome.isBadInput === true);
  const reply: Reply = { outcome, isReusable: endedWell && isClean && process.memoryUsage.rss() < MOST_BYTES_KEPT };
  process.stdout.write('', () => process.stderr.write('', () => process.send!(reply)));
});

async function perform({ scenario, options }: Job): Promise<Outcome> {
  const warnings: Outcome['warnings'] = [];
  const latest = new Map<string, Map<string, Value>>();
  const lastOf = ({ model, port, column }: RunSummary['recorded'][number]): [string, string] => {
    const value = latest.get(model)?.get(port);
    return [column, value === undefined ? '' : tableCell(value)];
  };
  try {
    if (options.out === undefined) {
      await check(scenario, { ...options, onWarning() {} });
      return { status: 'done', warnings, last: [] };
    }
    const { status, seed, recorded } = await run(scenario, {
      ...options,
      signal: stop.signal,
      onWarning: (warning) => warnings.push(warning),
      onEvent: ({ model, port, value }) =>
        (latest.get(model) ?? latest.set(model, new Map()).get(model)!).set(port, value),
    });
    if (stray !== undefined) throw stray;
    return { status: status === 'done' ? 'done' : 'interrupted', seed, warnings, last: recorded.map(lastOf) };
  } catch (thrown) {
    if (stop.signal.aborted && stray === undefined) return { status: 'interrupted', warnings, last: [] };
    const error = toSimgateError(stray ?? thrown);
    if (error.trace) console.error(`${error.message}\n${error.trace}`);
    const { message, hint } = error;
    return { status: 'failed', error: message, hint, isBadInput: isInputError(error), warnings, last: [] };
  }
}

/** Each run loads the user's files afresh. These are the places outside them where a model could leave state. */
function traces(): unknown[] {
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  const keys = [globalThis, process].flatMap((holder) => Reflect.ownKeys(holder));
  return [timers, process.cwd(), JSON.stringify(process.env), Math.random, Date.now, ...keys];
}

// Checks a program against devs.proto without knowing its model: each check compares the plugin with itself.
import { checkErrors, checkShutdown } from './lifecycle.js';
import { checkLookahead } from './lookahead.js';
import { findReference } from './reference.js';
import { checkQueries, checkRepeatability, checkRunAhead } from './replay.js';
import { Refusal, Session, timeAt, type Subject } from './subject.js';
import { checkValues } from './values.js';
import { CHECKS, counted, passed, skipped, Violation, type CheckName, type Verdict } from './verdict.js';

export interface Conformance {
  verdicts: (Verdict & { check: CheckName })[];
  /** The inputs for which no value was found that the model takes. */
  untried: string[];
}

export async function verifyPlugin(subject: Subject): Promise<Conformance> {
  const verdicts = new Verdicts();
  const began = performance.now();
  const description = await verdicts.attempt('start', () => Session.use(subject, 'start', async (s) => s.description));
  if (!description) return { verdicts: verdicts.list(), untried: [] };
  const startSeconds = (performance.now() - began) / 1000;
  const ports = `${counted(description.inputs.length, 'input')}, ${counted(description.outputs.length, 'output')}`;
  verdicts.note('start', passed(ports));

  const reference = await verdicts.attempt('time order', () => findReference(subject, description));
  if (reference) {
    const { steps } = reference.trace;
    const events = counted(steps.filter(({ outputs }) => outputs).length, 'internal event');
    const extent = `${events} and ${counted(steps.flatMap(({ inputs }) => inputs).length, 'input')}`;
    verdicts.note('time order', passed(`${extent}, up to time ${timeAt(steps.at(-1)?.tick ?? 0)}`));
    await verdicts.check('values', () => checkValues(reference));
    // Comparing runs says nothing if they differ anyway, or with each query.
    if (await verdicts.check('repeatability', () => checkRepeatability(reference))) {
      if (await verdicts.check('queries', () => checkQueries(reference))) {
        await verdicts.check('lookahead', () => checkLookahead(reference));
        await verdicts.check('run-ahead', () => checkRunAhead(reference));
      }
    }
  }
  await verdicts.check('errors', () => checkErrors(subject));
  await verdicts.check('shutdown', () => checkShutdown(subject, startSeconds));
  return { verdicts: verdicts.list(), untried: reference?.untried ?? [] };
}

class Verdicts {
  private readonly byCheck = new Map<CheckName, Verdict>();

  /** A check's first failure stands. */
  note(check: CheckName, verdict: Verdict): void {
    if (this.byCheck.get(check)?.outcome !== 'FAILED') this.byCheck.set(check, verdict);
  }

  async attempt<T>(check: CheckName, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Violation || error instanceof Refusal)) throw error;
      this.note(error instanceof Violation ? error.check : check, { outcome: 'FAILED', detail: error.message });
      return undefined;
    }
  }

  /** Whether it came to its end without a failure. */
  async check(check: CheckName, work: () => Promise<Verdict>): Promise<boolean> {
    const verdict = await this.attempt(check, work);
    if (verdict) this.note(check, verdict);
    return verdict !== undefined;
  }

  list(): Conformance['verdicts'] {
    return CHECKS.map((check) => ({ check, ...(this.byCheck.get(check) ?? skipped('another check failed first')) }));
  }
}

// The checks that make the reference run again in another way, and expect the same of it.
import type { Answer, Call, Progress } from '../protocol/calls.js';
import type { Reference } from './reference.js';
import { Refusal, Session, tickAt, timeAt } from './subject.js';
import { inputCalls, internalCall, NEXT, type Microstep } from './trace.js';
import { isSameValue } from './values.js';
import { counted, passed, shown, skipped, Violation, type CheckName, type Verdict } from './verdict.js';

export async function checkRepeatability(reference: Reference): Promise<Verdict> {
  await Replay.of(reference, 'repeatability', 'in a second run with the same seed', (replay) => replay.allSteps());
  return passed('a second run with the same seed gave the same events');
}

export async function checkQueries(reference: Reference): Promise<Verdict> {
  await Replay.of(reference, 'queries', 'when each query is made three times', (replay) => replay.allSteps(3));
  return passed('asking again for the next time and the outputs changed nothing');
}

export async function checkRunAhead(reference: Reference): Promise<Verdict> {
  if (!reference.description.canRunAhead) return skipped('it does not offer to run ahead');
  const requests = await Replay.of(reference, 'run-ahead', 'when it runs ahead', (replay) => replay.runningAhead());
  if (requests === 0) return skipped('it had no internal event to run ahead to');
  return passed(`${counted(requests, 'request')} stopped where single steps say they should`);
}

class Replay {
  private constructor(
    private readonly session: Session,
    private readonly reference: Reference,
    private readonly fail: (what: string) => never,
  ) {}

  static of<T>(reference: Reference, check: CheckName, how: string, work: (replay: Replay) => Promise<T>): Promise<T> {
    const fail = (what: string): never => {
      throw new Violation(check, `${how}, ${what}`);
    };
    return Session.use(reference.subject, check, (session) =>
      work(new Replay(session, reference, fail)).catch((error: unknown) => {
        throw error instanceof Refusal ? fail(`it fails: ${error.message}`) : error;
      }),
    );
  }

  async allSteps(repeats = 1): Promise<void> {
    await this.expectNextTime(this.reference.trace.firstTime, 0, repeats);
    for (const step of this.reference.trace.steps) await this.takeStep(step, repeats);
  }

  /** Varies the limit, the number of events and the ports from one request to the next. */
  async runningAhead(): Promise<number> {
    const { steps, firstTime, endTick } = this.reference.trace;
    await this.expectNextTime(firstTime, 0);
    let requests = 0;
    for (let i = 0; i < steps.length;) {
      const safeTick = steps.slice(i).find(({ inputs }) => inputs.length > 0)?.tick ?? endTick;
      if (steps[i].tick >= safeTick) {
        await this.takeStep(steps[i++]);
        continue;
      }
      const nearTick = steps.slice(i).find(({ tick }) => tick > steps[i].tick)?.tick ?? safeTick;
      const ports = this.session.allOutputs;
      const variants = [
        { limitTick: nearTick, maxEvents: 1000, ports: [] },
        { limitTick: safeTick, maxEvents: 1000, ports },
        { limitTick: safeTick, maxEvents: 1, ports: [] },
        { limitTick: safeTick, maxEvents: 3, ports: ports.slice(1) },
      ];
      i += await this.runAhead({ kind: 'runAhead', ...variants[requests++ % variants.length] }, steps.slice(i));
    }
    return requests;
  }

  private async runAhead(call: Extract<Call, { kind: 'runAhead' }>, coming: readonly Microstep[]): Promise<number> {
    const outputsOf = ({ outputs = [] }: Microstep) => outputs.filter(({ port }) => call.ports.includes(port));
    const allowed = coming.slice(0, call.maxEvents).filter(({ tick }) => tick < call.limitTick);
    const taken = allowed.slice(0, allowed.findIndex((step) => outputsOf(step).length > 0) + 1 || undefined);
    const last = taken[taken.length - 1];
    const eventsAtLastTick = taken.filter(({ tick }) => tick === last.tick).length;
    const expected = describeProgress({ events: taken.length, lastTick: last.tick, eventsAtLastTick });

    const answer = await this.session.ask(call);
    if (describeProgress(answer.progress!) !== expected) {
      const order = `at most ${counted(call.maxEvents, 'event')} before time ${timeAt(call.limitTick)}`;
      this.fail(`asked for ${order}, it reports ${describeProgress(answer.progress!)} in place of ${expected}`);
    }
    this.expectOutputs(answer, outputsOf(last), last.tick);
    await this.expectNextTime(last.nextTime, last.tick);
    return taken.length;
  }

  private async takeStep({ tick, outputs, inputs, nextTime }: Microstep, repeats = 1): Promise<void> {
    if (outputs) {
      await this.session.ask(internalCall(tick));
      for (let i = 0; i < repeats; i++) {
        this.expectOutputs(await this.session.ask({ kind: 'outputs', ports: this.session.allOutputs }), outputs, tick);
      }
      if (inputs.length > 0 && !this.session.description.confluent) await this.session.ask(NEXT);
    }
    if (inputs.length > 0) await this.session.ask(...inputCalls(inputs));
    await this.expectNextTime(nextTime, tick, repeats);
  }

  private async expectNextTime(expected: number, tick: number, repeats = 1): Promise<void> {
    for (let i = 0; i < repeats; i++) {
      const { nextTime = NaN } = await this.session.ask(NEXT);
      if (tickAt(nextTime) === tickAt(expected)) continue;
      this.fail(`its next time after time ${timeAt(tick)} is ${nextTime} in place of ${expected}`);
    }
  }

  /** The host orders outputs by port, so only the order on each port counts. */
  private expectOutputs(answer: Answer, expected: Answer['outputs'], tick: number): void {
    const [actual, wanted] = [answer.outputs, expected].map((outputs) =>
      outputs
        .toSorted((a, b) => a.port - b.port)
        .map(({ port, value }) => [this.session.description.outputs[port]?.name ?? port, value]),
    );
    if (isSameValue(actual, wanted)) return;
    this.fail(`its outputs at time ${timeAt(tick)} are ${shown(actual)} in place of ${shown(wanted)}`);
  }
}

function describeProgress({ events, lastTick, eventsAtLastTick }: Progress): string {
  return `${counted(events, 'event')} (the last ${eventsAtLastTick} at time ${timeAt(lastTick)})`;
}

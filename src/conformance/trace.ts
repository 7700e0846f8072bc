// Steps a plugin as the host does, one microstep at a time, and writes down what it did.
import type { Answer, Call } from '../protocol/calls.js';
import type { Value } from '../protocol/values.js';
import { Refusal, Session, tickAt, timeAt, type Subject } from './subject.js';
import { Violation } from './verdict.js';

export interface Input {
  tick: number;
  port: number;
  value: Value;
}

export interface Microstep {
  tick: number;
  /** Present if it had an internal event. */
  outputs?: Answer['outputs'];
  inputs: Input[];
  /** The next tick as it stood before the inputs; unknown where a confluent model may not be asked. */
  tickBeforeInputs?: number;
  nextTime: number;
}

export interface Trace {
  firstTime: number;
  steps: Microstep[];
  /** Every event before this tick is in `steps`. */
  endTick: number;
  /** It ended with a failure that the plugin reported. */
  refusal?: Refusal;
  /** The last input that it was given. */
  lastInput?: Input;
}

export const NEXT: Call = { kind: 'next' };

/** An instant with more is taken to be endless. */
const MOST_MICROSTEPS = 10_000;
const SUSPECT_MICROSTEPS = 100;

export const internalCall = (tick: number): Call => ({ kind: 'internal', time: timeAt(tick) });

export function inputCalls(inputs: readonly Input[]): Call[] {
  return inputs.map(({ tick, port, value }) => ({ kind: 'external', time: timeAt(tick), port, value }));
}

/** Runs a fresh process on these inputs, to the stop time or until it has had events at `mostTimes` times. */
export function record(subject: Subject, inputs: readonly Input[], mostTimes = 1000): Promise<Trace> {
  return Session.use(subject, 'errors', async (session) => {
    const trace: Trace = { firstTime: Infinity, steps: [], endTick: 0 };
    try {
      trace.firstTime = checkedTime(await session.ask(NEXT), 0, 'init');
      await advance(subject, session, trace, [...inputs], mostTimes);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      trace.refusal = error;
    }
    return trace;
  });
}

async function advance(
  subject: Subject,
  session: Session,
  trace: Trace,
  pending: Input[],
  times: number,
): Promise<void> {
  const stop = tickAt(subject.stop);
  let mayProbe = session.description.canRunAhead;
  const mostSteps = times + 2 * MOST_MICROSTEPS;
  let microsteps = 0;
  for (;;) {
    const last = trace.steps.at(-1);
    const due = tickAt(last?.nextTime ?? trace.firstTime);
    const tick = Math.min(due, pending[0]?.tick ?? Infinity);
    trace.endTick = Math.min(tick, stop + 1);
    microsteps = tick === last?.tick ? microsteps + 1 : 0;
    if (microsteps === 0 && (tick > stop || times-- === 0 || trace.steps.length > mostSteps)) return;
    const isSuspect = mayProbe && microsteps === SUSPECT_MICROSTEPS;
    if (isSuspect) mayProbe = false;
    if (microsteps > MOST_MICROSTEPS || (isSuspect && (await staysAt(tick, subject, trace)))) {
      throw new Violation('time order', `its next time is still ${timeAt(tick)} after ${MOST_MICROSTEPS} events there`);
    }
    const inputs = pending.splice(0, pending.findLastIndex((input) => input.tick === tick) + 1);
    trace.lastInput = inputs.at(-1) ?? trace.lastInput;
    trace.steps.push(await takeMicrostep(session, tick, due, inputs));
  }
}

/** Lets a second process run ahead through the instant. On a busy machine, a round trip for each event takes minutes. */
function staysAt(tick: number, subject: Subject, { steps }: Trace): Promise<boolean> {
  return Session.use(subject, 'errors', async (session) => {
    const calls = steps.flatMap((step) => [
      ...(step.outputs ? [internalCall(step.tick)] : []),
      ...inputCalls(step.inputs),
      NEXT,
    ]);
    const maxEvents = MOST_MICROSTEPS + 1 - SUSPECT_MICROSTEPS;
    if ((await session.request(NEXT, ...calls)).failure) return false;
    const { progress, nextTime = NaN } = await session.request(
      { kind: 'runAhead', limitTick: tick + 1, maxEvents, ports: [] },
      NEXT,
    );
    return progress?.events === maxEvents && tickAt(nextTime) === tick;
  });
}

async function takeMicrostep(session: Session, tick: number, due: number, inputs: Input[]): Promise<Microstep> {
  const step: Microstep = { tick, inputs, tickBeforeInputs: due, nextTime: NaN };
  if (due === tick) {
    const mayAsk = inputs.length === 0 || !session.description.confluent;
    const outputs: Call = { kind: 'outputs', ports: session.allOutputs };
    const answer = await session.ask(internalCall(tick), outputs, ...(mayAsk ? [NEXT] : []));
    step.outputs = answer.outputs;
    if (mayAsk) step.nextTime = checkedTime(answer, tick, 'an internal event');
    step.tickBeforeInputs = mayAsk ? tickAt(step.nextTime) : undefined;
  }
  if (inputs.length > 0) step.nextTime = checkedTime(await session.ask(...inputCalls(inputs), NEXT), tick, 'an input');
  return step;
}

function checkedTime({ nextTime = NaN }: Answer, now: number, after: string): number {
  if (tickAt(nextTime) >= now) return nextTime;
  const fault = Number.isNaN(nextTime) ? 'not a number' : `${nextTime}, which is in its past`;
  throw new Violation('time order', `after ${after} at time ${timeAt(now)}, its next time is ${fault}`);
}

export function emissionsOf({ steps }: Trace): { tick: number; port: number; value: Value }[] {
  return steps.flatMap(({ tick, outputs = [] }) => outputs.map((output) => ({ tick, ...output })));
}

// How a plugin fails and how it ends.
import { setTimeout } from 'node:timers/promises';
import { Session, type Subject } from './subject.js';
import { NEXT } from './trace.js';
import { passed, Violation, type Verdict } from './verdict.js';

const LEAST_EXIT_SECONDS = 5;
/** How long a plugin takes to start shows how busy the machine is. */
const STARTS_AN_EXIT = 3;

export function checkErrors(subject: Subject): Promise<Verdict> {
  return Session.use(subject, 'errors', async (session) => {
    await session.ask(NEXT);
    const port = session.description.inputs.length;
    const { failure, nextTime } = await session.request({ kind: 'external', value: 1, time: 0, port }, NEXT);
    const call = `an input on port number ${port}, which it does not have`;
    if (!failure) throw new Violation('errors', `it reported no failure for ${call}`);
    if (!failure.message) throw new Violation('errors', `its failure has no message, for ${call}`);
    if (nextTime !== undefined) throw new Violation('errors', 'it went on with a request after a call had failed');
    await session.request({ kind: 'close' });
    return passed('it reported a call that it cannot make, and could still be closed');
  });
}

export async function checkShutdown(given: Subject, startSeconds: number): Promise<Verdict> {
  const exitSeconds = LEAST_EXIT_SECONDS + STARTS_AN_EXIT * startSeconds;
  const subject = { ...given, exitSeconds };
  await Session.use(subject, 'shutdown', async (session) => {
    const failure = await session.process.close();
    if (failure) throw new Violation('shutdown', `closing it failed: ${failure.message}`);
    const { isClean, description } = await session.process.ended;
    if (isClean) return;
    const fault = description.includes('SIGKILL') ? 'kept running' : description;
    throw new Violation('shutdown', `after Close its process ${fault}, where it should exit with status 0`);
  });
  await Session.use(subject, 'shutdown', async ({ process }) => {
    process.hangUp();
    const ending = await Promise.race([process.ended, setTimeout(exitSeconds * 1000, undefined, { ref: false })]);
    if (ending && !ending.description.includes('SIGKILL')) return;
    throw new Violation('shutdown', 'it kept running after the socket closed, so it would outlive a killed host');
  });
  return passed('it exits after Close, and when the socket closes');
}

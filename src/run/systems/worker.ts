// The thread of a system with members elsewhere. A system's calls are synchronous, so this thread blocks on each.
import { serialize } from 'node:v8';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { BlockingSocket } from '../../platform/blocking-socket.js';
import { lendScratch } from '../../platform/scratch.js';
import type { Answer } from '../../protocol/calls.js';
import { errorToData, RunError, toSimgateError } from '../../protocol/errors.js';
import { FrameReader } from '../../protocol/framing.js';
import { PROTOCOL_VERSION } from '../../protocol/plugin.js';
import { fromClonable, toClonable } from '../../protocol/records.js';
import type { System } from '../../protocol/system.js';
import { FrameKind, memberFrame, openReply } from '../../transport/member-frames.js';
import { PluginServer } from '../../transport/plugin-server.js';
import { ModelFactory } from '../models/factory.js';
import { Activity, Doing } from './activity.js';
import { startSystem, type MemberFailure, type RunningSystem } from './running.js';
import type { Fault, FromThread, ThreadOrder, ToThread } from './thread-messages.js';

const { system: order, isElsewhere, directPaths, folder, replies, signal } = fromClonable<ThreadOrder>(workerData);
lendScratch(folder);
const activity = new Activity(workerData.activity);
/** By member, once the system has started. */
let sockets: (BlockingSocket | undefined)[] = [];

const post = (message: FromThread): void => parentPort!.postMessage(message);
const faultOf = (error: unknown, member: number | undefined): Fault => ({
  error: errorToData(toSimgateError(error)),
  member,
});

function callMember(member: number, data: unknown): unknown {
  const request = serialize(data);
  const reply = sockets[member]
    ? (callStraight(member, request) ?? callThroughHost(member))
    : callThroughHost(member, request);
  activity.turnTo(Doing.OwnWork);
  if (!reply) throw new RunError('its process is gone');
  return openReply(reply);
}

function callStraight(member: number, request: Uint8Array): Uint8Array | undefined {
  const socket = sockets[member]!;
  let reply: Uint8Array | undefined;
  const frames = new FrameReader((frame) => (reply = Buffer.from(frame.subarray(1))), Infinity);
  activity.turnTo(member);
  socket.write(memberFrame(FrameKind.Request, request));
  while (!reply) {
    const chunk = socket.read();
    if (chunk.length === 0) break;
    frames.push(chunk);
  }
  return reply;
}

function callThroughHost(member: number, request?: Uint8Array): Uint8Array | null {
  activity.turnTo(Doing.Waiting);
  Atomics.store(signal, 0, 0);
  post({ kind: 'request', member, request });
  // A wake-up that was meant for the last request may come late.
  while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
  return receiveMessageOnPort(replies)!.message;
}

/** What is printed here is named for a member, as it would be in that member's own process. */
function nameWhatIsPrinted(activeMember: () => number): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const model = order.models[activeMember()]?.name;
      for (const text of Buffer.from(chunk).toString().split(/\r?\n/))
        if (text.trim() !== '') post({ kind: 'log', text, model });
      rest.find((item) => typeof item === 'function')?.();
      return true;
    };
  }
}

async function close(running: RunningSystem, wantsLinkErrors: boolean): Promise<void> {
  try {
    const linkErrors = wantsLinkErrors ? await running.finish() : [];
    running.close();
    post({ kind: 'closed', linkErrors });
  } catch (error) {
    post({ kind: 'closed', linkErrors: [], fault: faultOf(error, running.activeMember) });
  }
}

async function serve(running: RunningSystem): Promise<void> {
  const server = new PluginServer(() => running);
  await server.answer([{ kind: 'init', version: PROTOCOL_VERSION, context: order.contexts[0] }]);
  sockets = await Promise.all(directPaths.map((path) => (path ? BlockingSocket.connect(path) : undefined)));
  activity.turnTo(Doing.Waiting);
  parentPort!.on('message', (data) => {
    const message = fromClonable<ToThread>(data);
    if (message.kind === 'close') return void close(running, message.wantsLinkErrors);
    activity.turnTo(Doing.OwnWork);
    const { failure, ...answer } = server.answer(message.calls) as Answer;
    activity.turnTo(Doing.Waiting);
    const fault = failure && faultOf(failure, running.activeMember);
    post({ kind: 'answer', answer: toClonable(answer) as Answer, fault });
  });
  post({ kind: 'started', descriptions: running.descriptions });
}

let system: System | undefined;
nameWhatIsPrinted(() => system?.activeMember ?? 0);
const factory = new ModelFactory({
  warn: (text, model) => post({ kind: 'warn', text, model }),
  log: (text, model) => post({ kind: 'log', text, model }),
});
void startSystem(order, factory, {
  callers: isElsewhere.map((is, member) => (is ? (request) => callMember(member, request) : undefined)),
  onCreated: (created) => (system = created),
}).then(serve, ({ error, member }: MemberFailure) =>
  post({ kind: 'started', descriptions: [], fault: faultOf(error, member) }),
);

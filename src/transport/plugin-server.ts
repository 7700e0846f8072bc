import { connect } from 'node:net';
import { readInPlace, writeAtOnce } from '../platform/socket.js';
import type { Answer, Call, Progress } from '../protocol/calls.js';
import { decodeRequest, encodeResponse } from '../protocol/codec.js';
import { checkDescription } from '../protocol/description.js';
import { RunError, toSimgateError } from '../protocol/errors.js';
import { FrameReader } from '../protocol/framing.js';
import { PROTOCOL_VERSION, type Plugin } from '../protocol/plugin.js';
import { toTick, toTime } from '../protocol/time.js';
import { copyValue, type Value } from '../protocol/values.js';

type CallOf<Kind> = Extract<Call, { kind: Kind }>;

/** The plugin's end of the protocol: makes the calls of a request on a Plugin. */
export class PluginServer {
  isClosed = false;
  private plugin: Plugin | undefined;
  private inputs: string[] = [];
  private outputs: string[] = [];
  private ticksPerUnit = 1;
  private warnings: string[] = [];

  constructor(private readonly createPlugin: () => Plugin | Promise<Plugin>) {}

  readonly warn = (message: string): void => void this.warnings.push(message);

  /** A promise only for init and close, so that a transition costs no turn of the event loop. */
  answer(calls: readonly Call[], answer: Answer = { outputs: [], warnings: [] }): Answer | Promise<Answer> {
    try {
      for (let i = 0; i < calls.length; i++) {
        const pending = this.make(calls[i], answer);
        if (pending === undefined) continue;
        return pending.then(
          () => this.answer(calls.slice(i + 1), answer),
          (error) => this.answer([], { ...answer, failure: toSimgateError(error) }),
        );
      }
    } catch (error) {
      answer.failure = toSimgateError(error);
    }
    if (this.warnings.length > 0) answer.warnings = this.warnings.splice(0);
    return answer;
  }

  private make(call: Call, answer: Answer): Promise<void> | void {
    if (call.kind === 'init') return this.init(call, answer);
    if (call.kind === 'close') return this.close();
    const { plugin } = this;
    if (plugin === undefined) throw new RunError('the first call must be init');
    switch (call.kind) {
      case 'next':
        answer.nextTime = nextTimeOf(plugin);
        break;
      case 'internal':
        plugin.processInternalEvent(call.time);
        break;
      case 'outputs':
        this.addOutputs(plugin, call.ports, answer);
        break;
      case 'external':
        plugin.processExternalEvent(call.value, call.time, nameOf(this.inputs, call.port));
        break;
      case 'runAhead':
        this.runAhead(plugin, call, answer);
    }
  }

  private async init({ version, context }: CallOf<'init'>, answer: Answer): Promise<void> {
    if (version !== PROTOCOL_VERSION) {
      throw new RunError(`the host speaks protocol version ${version}, and this plugin version ${PROTOCOL_VERSION}`);
    }
    this.plugin = await this.createPlugin();
    const description = checkDescription(await this.plugin.init({ ...context, warn: this.warn }));
    this.inputs = description.inputs.map(({ name }) => name);
    this.outputs = description.outputs.map(({ name }) => name);
    this.ticksPerUnit = context.ticksPerUnit;
    answer.description = { ...description, version: PROTOCOL_VERSION, canRunAhead: true };
  }

  private async close(): Promise<void> {
    this.isClosed = true;
    await this.plugin?.close?.();
  }

  private addOutputs(plugin: Plugin, ports: readonly number[], { outputs }: Answer): void {
    if (ports.length === 0) return;
    const add = (port: number, value: Value): void => void outputs.push({ port, value: copyValue(value) });
    if (plugin.collectOutputs === undefined) {
      for (const port of ports) {
        const value = plugin.getOutputEvent(nameOf(this.outputs, port));
        if (value !== undefined) add(port, value);
      }
    } else {
      const asked = ports.length === this.outputs.length ? undefined : new Set(ports);
      plugin.collectOutputs((port, value) => {
        nameOf(this.outputs, port);
        if (asked?.has(port) ?? true) add(port, value);
      });
    }
  }

  private runAhead(plugin: Plugin, { limitTick, maxEvents, ports }: CallOf<'runAhead'>, answer: Answer): void {
    const progress: Progress = (answer.progress = { events: 0, lastTick: 0, eventsAtLastTick: 0 });
    while (progress.events < maxEvents && answer.outputs.length === 0) {
      const tick = toTick(nextTimeOf(plugin), this.ticksPerUnit);
      if (!(tick < limitTick) || (progress.events > 0 && tick < progress.lastTick)) break;
      progress.eventsAtLastTick = tick === progress.lastTick ? progress.eventsAtLastTick + 1 : 1;
      progress.lastTick = tick;
      progress.events++;
      plugin.processInternalEvent(toTime(tick, this.ticksPerUnit));
      this.addOutputs(plugin, ports, answer);
    }
  }
}

/** The host refuses NaN with the message that it has for any value that is no time. */
function nextTimeOf(plugin: Plugin): number {
  const time: unknown = plugin.getNextInternalEventTime();
  return typeof time === 'number' ? time : NaN;
}

function nameOf(names: readonly string[], port: number): string {
  if (names[port] === undefined) throw new RunError(`it has no port number ${port}`);
  return names[port];
}

/** Answers the host on the socket named by SIMGATE_SOCKET, and ends this process when the host is done. */
export function serveOnSocket(server: PluginServer): void {
  const path = process.env.SIMGATE_SOCKET;
  if (!path) {
    throw new RunError('this program is a simgate plugin and cannot run by itself', {
      hint: 'Name it in a scenario, as the command of a model with `plugin: process`.',
    });
  }
  const reply = (answer: Answer): void => {
    try {
      writeAtOnce(socket, encodeResponse(answer));
    } catch (error) {
      socket.write(encodeResponse({ ...answer, outputs: [], description: undefined, failure: toSimgateError(error) }));
    }
    if (server.isClosed) socket.end(() => process.exit(0));
  };
  const frames = new FrameReader((frame) => {
    const answer = server.answer(decodeRequest(frame));
    if (answer instanceof Promise) void answer.then(reply);
    else reply(answer);
  });
  const socket = connect({ path, onread: readInPlace((chunk) => frames.push(chunk)) });
  socket.on('error', () => process.exit(1)).on('close', () => process.exit(0));
}

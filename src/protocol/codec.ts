import protobuf from 'protobufjs';
import type { Answer, Batch, Call, Input, Progress } from './calls.js';
import { errorFromData, errorToData, RunError, type ErrorData } from './errors.js';
import type { Family, FamilyPort } from './family.js';
import { checkFrameSize } from './framing.js';
import { loadMessages } from './load-messages.js';
import { toPort, type BaseUnit, type InitContext, type Port, type PortType } from './plugin.js';
import {
  fromWire,
  longToNumber,
  recordFromWire,
  recordToWire,
  toWire,
  type WireLong,
  type WireRecord,
  type WireValue,
} from './wire-values.js';

const messages = loadMessages('src/protocol/devs.proto');
const Request = messages.lookupType('simgate.devs.Request');
const Response = messages.lookupType('simgate.devs.Response');

// Decoded messages as protobufjs gives them: an absent message is null, an absent scalar its default.
interface WireCall {
  init: (Omit<InitContext, 'warn' | 'parameters'> & { version: number; parameters: WireRecord | null }) | null;
  getNextInternalEventTime: object | null;
  processInternalEvent: { time: number } | null;
  getOutputEvent: { ports: number[] } | null;
  processExternalEvent: { value: WireValue | null; time: number; port: number } | null;
  runAhead: { limitTick: WireLong; maxEvents: number; ports: number[] } | null;
  close: object | null;
}

const PORT_FLAGS = ['continuous', 'sampled', 'relative', 'persistent', 'trigger'] as const;

interface WirePort extends Record<(typeof PORT_FLAGS)[number], boolean> {
  name: string;
  type: string;
  unit: string;
  baseUnit: Record<string, number> | null;
}

interface WireResponse {
  description: (NonNullable<Answer['description']> & { inputs: WirePort[]; outputs: WirePort[] }) | null;
  nextTime: number | null;
  outputs: { port: number; value: WireValue | null }[];
  progress: (Omit<Progress, 'lastTick'> & { lastTick: WireLong }) | null;
  failure: ErrorData | null;
  warnings: string[];
  numberPorts: number[];
  numbers: number[];
  batch: (Record<'ticks' | 'nextTimes' | 'outputCounts' | 'numberCounts', number[]> & { reachedTick: number }) | null;
}

const BASE_UNIT_FIELDS = Object.entries({
  kg: 'kilogram',
  m: 'metre',
  s: 'second',
  A: 'ampere',
  K: 'kelvin',
  mol: 'mole',
  cd: 'candela',
  rad: 'radian',
  factor: 'factor',
  offset: 'offset',
}) as [keyof BaseUnit, string][];

const LARGEST_KEPT_WRITER = 2 ** 16;
/** Making a writer costs more than a small message. One that has failed or grown large is not kept. */
let spareWriter: protobuf.Writer | undefined;

function frame(type: protobuf.Type, message: object): Uint8Array {
  const writer = spareWriter ?? protobuf.Writer.create();
  spareWriter = undefined;
  const bytes = type.encode(message, writer.fork()).ldelim().finish();
  if (bytes.length <= LARGEST_KEPT_WRITER) spareWriter = writer.reset();
  checkFrameSize(bytes.length);
  return bytes;
}

/** A whole frame, with its length. */
export function encodeRequest(calls: readonly Call[]): Uint8Array {
  return frame(Request, { calls: calls.map(callToWire) });
}

/** From a frame's content, without its length. */
export function decodeRequest(bytes: Uint8Array): Call[] {
  return (Request.decode(bytes) as unknown as { calls: WireCall[] }).calls.map(callFromWire);
}

function callToWire(call: Call): object {
  switch (call.kind) {
    case 'init':
      return { init: { ...call.context, version: call.version, parameters: recordToWire(call.context.parameters) } };
    case 'next':
      return { getNextInternalEventTime: call };
    case 'internal':
      return { processInternalEvent: call };
    case 'outputs':
      return { getOutputEvent: call };
    case 'external':
      return { processExternalEvent: inputToWire(call) };
    case 'runBatch':
      return { runBatch: { limitTick: call.limitTick, inputs: call.inputs.map(inputToWire) } };
    case 'connect':
      return {
        connect: {
          ...call,
          links: call.links.map((link) =>
            link.initial === undefined ? link : { ...link, initial: toWire(link.initial) },
          ),
        },
      };
    case 'runAhead':
      return { runAhead: call };
    case 'close':
      return { close: call };
  }
}

function inputToWire({ value, time, port, link }: Input): object {
  return { value: toWire(value), time, port, link };
}

function callFromWire(wire: WireCall): Call {
  if (wire.getNextInternalEventTime) return { kind: 'next' };
  if (wire.processInternalEvent) return { kind: 'internal', time: wire.processInternalEvent.time };
  if (wire.getOutputEvent) return { kind: 'outputs', ports: wire.getOutputEvent.ports };
  if (wire.processExternalEvent) {
    const { value, time, port } = wire.processExternalEvent;
    return { kind: 'external', value: fromWire(value), time, port };
  }
  if (wire.runAhead) {
    const { limitTick, maxEvents, ports } = wire.runAhead;
    return { kind: 'runAhead', limitTick: longToNumber(limitTick), maxEvents, ports };
  }
  if (wire.close) return { kind: 'close' };
  if (!wire.init) throw new RunError('the host made a call that this plugin does not know');
  const { version, name, start, stop, seed, ticksPerUnit, timeUnit, linkedInputs, observedOutputs, observesAll } =
    wire.init;
  const parameters = recordFromWire(wire.init.parameters);
  return {
    kind: 'init',
    version,
    context: {
      name,
      parameters,
      start,
      stop,
      seed,
      ticksPerUnit,
      timeUnit,
      linkedInputs,
      observedOutputs,
      observesAll,
    },
  };
}

export function encodeResponse({ description, nextTime, outputs, progress, failure, warnings }: Answer): Uint8Array {
  return frame(Response, {
    description: description && {
      ...description,
      inputs: description.inputs.map(portToWire),
      outputs: description.outputs.map(portToWire),
    },
    nextTime,
    outputs: outputs.map(({ port, value }) => ({ port, value: toWire(value) })),
    progress,
    failure: failure && errorToData(failure),
    warnings,
  });
}

export function decodeResponse(bytes: Uint8Array): Answer {
  const { description, nextTime, outputs, progress, failure, warnings, numberPorts, numbers, batch } = Response.decode(
    bytes,
  ) as unknown as WireResponse;
  if (numberPorts.length !== numbers.length) throw new RunError('its numbers and their ports differ in count');
  const emitted = outputs.map(({ port, value }) => ({ port, value: fromWire(value) }));
  for (let i = 0; i < numbers.length; i++) emitted.push({ port: numberPorts[i], value: numbers[i] });
  return {
    description: description
      ? {
          version: description.version,
          inputs: (description.inputs as WirePort[]).map(portFromWire),
          outputs: (description.outputs as WirePort[]).map(portFromWire),
          lookahead: description.lookahead,
          canRunAhead: description.canRunAhead,
          confluent: description.confluent,
          waitForInputs: description.waitForInputs,
          variables: description.variables,
          ...(description.fixedSchedule && { fixedSchedule: true }),
          ...(description.family && { family: familyFromWire(description.family) }),
        }
      : undefined,
    nextTime: nextTime ?? undefined,
    outputs: emitted,
    ...(batch && { batch: batchFromWire(batch, emitted, outputs.length) }),
    progress: progress
      ? {
          events: progress.events,
          lastTick: longToNumber(progress.lastTick),
          eventsAtLastTick: progress.eventsAtLastTick,
        }
      : undefined,
    failure: failure ? errorFromData(failure) : undefined,
    warnings,
  };
}

function familyFromWire({ name, note, takesBatches }: Family): Family {
  return { name, note, takesBatches };
}

function batchFromWire(
  wire: NonNullable<WireResponse['batch']>,
  emitted: Answer['outputs'],
  firstNumber: number,
): Batch {
  const { ticks, nextTimes, outputCounts, numberCounts, reachedTick } = wire;
  if ([nextTimes, outputCounts, numberCounts].some(({ length }) => length !== ticks.length))
    throw new RunError('the lists of its batch differ in length');
  let [output, number] = [0, 0];
  const events = ticks.map((tick, i) => {
    const outputs: Answer['outputs'] = [];
    while (output < Math.min(outputCounts[i], firstNumber)) outputs.push(emitted[output++]);
    while (number < Math.min(numberCounts[i], emitted.length - firstNumber))
      outputs.push(emitted[firstNumber + number++]);
    return { tick, nextTime: nextTimes[i], outputs };
  });
  return { events, reachedTick };
}

function portToWire(declared: string | Port): object {
  const { baseUnit, ...port } = toPort(declared);
  return {
    ...port,
    baseUnit: baseUnit && Object.fromEntries(BASE_UNIT_FIELDS.map(([key, field]) => [field, baseUnit[key]])),
  };
}

function portFromWire(wire: WirePort): FamilyPort {
  const { name, type, unit, baseUnit } = wire;
  const port: FamilyPort = { name };
  if (type) port.type = type as PortType;
  if (unit) port.unit = unit;
  for (const flag of PORT_FLAGS) if (wire[flag]) port[flag] = true;
  if (baseUnit) {
    port.baseUnit = {};
    for (const [key, field] of BASE_UNIT_FIELDS) if (baseUnit[field]) port.baseUnit[key] = baseUnit[field];
  }
  return port;
}

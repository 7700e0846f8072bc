import { RunError } from '../protocol/errors.js';
import { copyValue, type Value } from '../protocol/values.js';
import type { Agenda } from './agenda.js';
import type { Agent } from './agent.js';
import { Batch } from './batch.js';
import type { Instant } from './instant.js';
import type { Link } from './link.js';
import type { Routes } from './routes.js';

/** The seam to other hosts: the far ends of the links that leave or enter this one. */
export interface Boundary {
  /** Every event from another host that arrives before this instant has been posted. */
  readonly horizon: Instant;
  send(link: Link, tick: number, microstep: number, value: Value): void;
}

export interface Recorder {
  /** Called in order of instant, then channel. */
  record(tick: number, microstep: number, channel: number, value: Value): void;
}

/** Takes each output of a microstep to the recorder and, through the links, to its receivers. */
export class Router {
  /** The inputs of this microstep, by link index. */
  readonly inputs = new Batch();
  private readonly recorded = new Batch();
  /** By agent: the last link that brought it input in this microstep, or -1. */
  private readonly lastLinks: Int32Array;

  constructor(
    agentCount: number,
    private readonly routes: Routes,
    private readonly agenda: Agenda,
    private readonly stopTick: number,
    private readonly recorder: Recorder,
    private readonly boundary: Boundary | undefined,
  ) {
    this.lastLinks = new Int32Array(agentCount).fill(-1);
  }

  route(agent: Agent, output: number, emitted: Value): void {
    if (output >>> 0 !== output || output >= agent.outputCount) throw noSuchOutput(output, agent.outputCount);
    const { starts, destinations, isDirect } = this.routes;
    const outlet = agent.firstOutlet + output;
    for (let i = starts[outlet], end = starts[outlet + 1]; i < end; i++) {
      if (agent.hasLookahead && agent.nextTick < agent.silentUntil) throw brokenLookahead(agent.outputNames[output]);
      const destination = destinations[i];
      const value = typeof emitted === 'number' ? emitted : copyValue(emitted);
      if (destination < 0) this.record(~destination, value);
      else if (isDirect[destination] === 1) this.arrive(destination, value);
      else this.transformAndSend(this.routes.links[destination], agent, value);
    }
  }

  get hasRecords(): boolean {
    return this.recorded.count > 0;
  }

  /** True once for each agent that has inputs in this microstep. */
  claimInputs(agent: number): boolean {
    const isFirst = this.lastLinks[agent] >= 0;
    this.lastLinks[agent] = -1;
    return isFirst;
  }

  private record(channel: number, value: Value): void {
    const { recorded } = this;
    if (recorded.count > 0 && channel < recorded.keys[recorded.count - 1]) recorded.needsSorting = true;
    const isPolynomial = typeof value === 'object' && Array.isArray(value) && this.routes.signalChannels.has(channel);
    recorded.add(channel, isPolynomial ? (value[0] ?? 0) : value);
  }

  flushRecords(tick: number, microstep: number): void {
    const { recorded } = this;
    const count = recorded.take();
    for (let i = 0; i < count; i++) this.recorder.record(tick, microstep, recorded.keys[i], recorded.values[i]);
  }

  private transformAndSend(link: Link, source: Agent, value: Value): void {
    if (link.transform === undefined) this.send(link, source, value);
    else for (const result of link.transform(value, source.nextTick)) this.send(link, source, result);
  }

  private send(link: Link, source: Agent, value: Value): void {
    if (link.delay === 0 && link.target !== undefined) return this.arrive(link.index, value);
    const tick = source.nextTick + link.delay;
    const microstep = link.delay === 0 ? source.nextMicrostep : 0;
    if (tick > this.stopTick) return;
    if (link.target === undefined) this.boundary!.send(link, tick, microstep, value);
    else this.post(link, tick, microstep, value);
  }

  post(link: Link, tick: number, microstep: number, value: Value): void {
    if (link.first === undefined) this.agenda.move(link.entry, tick, microstep);
    link.post(tick, microstep, value);
  }

  /** Moves a link's mail for its earliest instant into this microstep's inputs. */
  openMail(link: Link): void {
    const { tick, microstep } = link.first!;
    do this.arrive(link.index, link.take());
    while (link.first !== undefined && link.first.tick === tick && link.first.microstep === microstep);
    this.agenda.move(link.entry, link.first?.tick ?? Infinity, link.first?.microstep ?? 0);
  }

  private arrive(link: number, value: Value): void {
    const target = this.routes.targets[link];
    if (link < this.lastLinks[target]) this.inputs.needsSorting = true;
    this.lastLinks[target] = link;
    this.inputs.add(link, value);
  }
}

function noSuchOutput(output: unknown, count: number): RunError {
  return new RunError(`it emitted on output number ${String(output)}, but declared ${count} outputs`);
}

function brokenLookahead(port: string): RunError {
  return new RunError(`it broke its lookahead: an input caused an output on "${port}" sooner than promised`, {
    hint: 'Lower its lookahead to the shortest time from an input to an output that the input causes.',
  });
}

import { RunError } from '../protocol/errors.js';
import { copyValue, type Value } from '../protocol/values.js';
import type { Agenda } from './agenda.js';
import type { Agent } from './agent.js';
import { Batch } from './batch.js';
import type { Instant } from './instant.js';
import type { Link } from './link.js';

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

  constructor(
    private readonly agenda: Agenda,
    private readonly stopTick: number,
    private readonly recorder: Recorder,
    private readonly boundary: Boundary | undefined,
  ) {}

  route(agent: Agent, output: number, emitted: Value): void {
    const outlet = agent.outlets[output];
    if (outlet === undefined) {
      if (output in agent.outlets) return;
      throw new RunError(`it emitted on output number ${output}, but declared ${agent.outlets.length} outputs`);
    }
    if (agent.nextTick < agent.silentUntil) throw brokenLookahead(agent.outputNames[output]);
    const { links, channels } = outlet;
    for (let i = 0; i < channels.length; i++) {
      const value = own(emitted);
      this.record(channels[i], outlet.isSignal && Array.isArray(value) ? (value[0] ?? 0) : value);
    }
    for (let i = 0; i < links.length; i++) {
      const link = links[i];
      if (link.transform === undefined) this.send(link, agent, own(emitted));
      else for (const value of link.transform(own(emitted), agent.nextTick)) this.send(link, agent, value);
    }
  }

  private record(channel: number, value: Value): void {
    const { recorded } = this;
    if (recorded.count > 0 && channel < recorded.keys[recorded.count - 1]) recorded.needsSorting = true;
    recorded.add(channel, value);
  }

  flushRecords(tick: number, microstep: number): void {
    const { recorded } = this;
    const count = recorded.take();
    for (let i = 0; i < count; i++) this.recorder.record(tick, microstep, recorded.keys[i], recorded.values[i]);
  }

  private send(link: Link, source: Agent, value: Value): void {
    if (link.delay === 0 && link.target !== undefined) return this.arrive(link, value);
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
    do this.arrive(link, link.take());
    while (link.first !== undefined && link.first.tick === tick && link.first.microstep === microstep);
    this.agenda.move(link.entry, link.first?.tick ?? Infinity, link.first?.microstep ?? 0);
  }

  private arrive(link: Link, value: Value): void {
    const target = link.target!;
    if (link.index < target.lastLink) this.inputs.needsSorting = true;
    target.lastLink = link.index;
    this.inputs.add(link.index, value);
  }
}

function own(value: Value): Value {
  return typeof value === 'number' ? value : copyValue(value);
}

function brokenLookahead(port: string): RunError {
  return new RunError(`it broke its lookahead: an input caused an output on "${port}" sooner than promised`, {
    hint: 'Lower its lookahead to the shortest time from an input to an output that the input causes.',
  });
}

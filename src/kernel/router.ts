import { RunError } from '../protocol/errors.js';
import { copyValue, type Value } from '../protocol/values.js';
import type { Agenda } from './agenda.js';
import type { Agent, Emit } from './agent.js';
import type { Alarms } from './alarms.js';
import { Batch } from './batch.js';
import type { Clocks } from './clocks.js';
import { NEVER, type Instant } from './instant.js';
import type { Link } from './link.js';
import { Route, Target, type Routes } from './routes.js';
import type { Stages } from './stages.js';

/** The seam to other hosts: the far ends of the links that leave or enter this one. */
export interface Boundary {
  /** Every event from another host that arrives before this instant has been posted. */
  readonly horizon: Instant;
  send(link: Link, tick: number, microstep: number, value: Value): void;
}

export interface Recorder {
  /** Called in order of instant, then channel. */
  record(tick: number, microstep: number, channel: number, value: Value): void;
  /** Nothing more will be recorded before this tick. */
  reach?(tick: number): void;
}

export interface RouterSettings {
  agents: readonly Agent[];
  stopTick: number;
  recorder: Recorder;
  boundary?: Boundary;
  alarms: Alarms;
}

/** Takes each output of a microstep to the recorder and, through the links, to its receivers. */
export class Router {
  /** The agent whose outputs `emit` takes, or the entry of a settled link whose value is leaving. */
  source = 0;
  /** The inputs of this microstep. */
  readonly inputs: Batch;
  readonly recorded: Batch;
  /** By agent: the last link that brought it input in this microstep, or -1. */
  private readonly lastLinks: Int32Array;
  /** When each settled link last carried a value. NEVER once it has carried two in a pass. */
  private readonly settledPasses = new Map<Link, Instant>();

  constructor(
    private readonly settings: RouterSettings,
    private readonly routes: Routes,
    private readonly clocks: Clocks,
    private readonly agenda: Agenda,
    private readonly stages: Stages,
  ) {
    this.inputs = new Batch(routes.table);
    this.recorded = new Batch(routes.table);
    this.lastLinks = new Int32Array(settings.agents.length).fill(-1);
  }

  readonly emit: Emit = (output, emitted) => {
    const { source } = this;
    const { table, starts } = this.routes;
    let route = starts[source] + output * Route.Size;
    if (output >>> 0 !== output || route >= starts[source + 1])
      throw noSuchOutput(this.settings.agents[source], output);
    if (table[route] === Target.Nowhere) return;
    if (this.clocks.mustBeSilent(source) && !this.isClosingRecord(route))
      throw brokenLookahead(this.settings.agents[source], output);
    do {
      const value = typeof emitted === 'number' ? emitted : copyValue(emitted);
      const target = table[route];
      if (target >= 0) this.arrive(route, value);
      else if (target === Target.Indirect) this.pass(this.routes.linkOf(route), value);
      else this.record(route, target === Target.SignalRecorder && Array.isArray(value) ? (value[0] ?? 0) : value);
      route = table[route | Route.Next];
    } while (route >= 0);
  };

  /** What is only recorded, at the stop time, affects nothing. So a model's totals can take in its last inputs. */
  private isClosingRecord(route: number): boolean {
    const { table } = this.routes;
    const isRecorded = table[route] < 0 && table[route] !== Target.Indirect;
    return isRecorded && table[route | Route.Next] < 0 && this.clocks.tick(this.source) === this.settings.stopTick;
  }

  /** True once for each agent that has inputs in this microstep. */
  claimInputs(agent: number): boolean {
    const isFirst = this.lastLinks[agent] >= 0;
    this.lastLinks[agent] = -1;
    return isFirst;
  }

  flushRecords({ tick, microstep }: Instant): void {
    const { recorded, routes } = this;
    const { recorder } = this.settings;
    const count = recorded.take();
    for (let i = 0; i < count; i++)
      recorder.record(tick, microstep, routes.table[recorded.routes[i] | Route.Key], recorded.values[i]);
  }

  post(link: Link, tick: number, microstep: number, value: Value): void {
    const wasEmpty = link.first === undefined;
    link.post(tick, microstep, value);
    if (wasEmpty) this.scheduleMail(link);
  }

  /** Moves a link's mail for its earliest instant into this microstep's inputs. */
  openMail(link: Link): void {
    const { tick, microstep } = link.first!;
    do this.arrive(this.routes.arrivals[link.index], link.take());
    while (link.first !== undefined && link.first.tick === tick && link.first.microstep === microstep);
    this.scheduleMail(link);
  }

  /** Sends on what a settled link holds, as if it were emitted in the next microstep. */
  release(link: Link, { tick, microstep }: Instant): void {
    const { held, heldEntry } = link;
    // Its sender has emitted again in this very microstep.
    if (held!.microstep !== microstep) return;
    const last = this.settledPasses.get(link);
    const pass = this.stages.startOfPass(microstep);
    const isSecond = last?.tick === tick && last.microstep === pass;
    if (isSecond) this.settings.alarms.settledTwice(link, tick);
    if (last !== NEVER) this.settledPasses.set(link, isSecond ? NEVER : { tick, microstep: pass });
    this.clocks.set((this.source = heldEntry), tick, microstep + 1);
    this.transformAndSend(link, held!.value);
    link.held = undefined;
    this.schedule(heldEntry, NEVER);
  }

  private scheduleMail({ entry, first }: Link): void {
    this.schedule(entry, first ?? NEVER);
  }

  private schedule(entry: number, { tick, microstep }: Instant): void {
    this.clocks.set(entry, tick, microstep);
    this.agenda.update(entry);
  }

  private record(route: number, value: Value): void {
    const { recorded } = this;
    const { table } = this.routes;
    if (recorded.count > 0 && table[route | Route.Key] < table[recorded.routes[recorded.count - 1] | Route.Key]) {
      recorded.needsSorting = true;
    }
    recorded.add(route, value);
  }

  private pass(link: Link, value: Value): void {
    if (link.stage === 0) return this.transformAndSend(link, value);
    const { clocks, source } = this;
    const microstep = this.stages.nextRound(link.stage, clocks.microstep(source) + 1);
    link.held = { tick: clocks.tick(source), microstep, value };
    this.schedule(link.heldEntry, link.held);
  }

  private transformAndSend(link: Link, value: Value): void {
    if (link.transform === undefined) this.send(link, value);
    else for (const result of link.transform(value, this.clocks.tick(this.source))) this.send(link, result);
  }

  private send(link: Link, value: Value): void {
    if (link.delay === 0 && link.target !== undefined && link.stage === 0)
      return this.arrive(this.routes.arrivals[link.index], value);
    const tick = this.clocks.tick(this.source) + link.delay;
    const microstep = link.delay === 0 ? this.clocks.microstep(this.source) : 0;
    if (tick > this.settings.stopTick) return;
    if (link.target === undefined) this.settings.boundary!.send(link, tick, microstep, value);
    else this.post(link, tick, microstep, value);
  }

  private arrive(route: number, value: Value): void {
    const target = this.routes.table[route];
    const link = this.routes.table[route | Route.Key];
    if (link < this.lastLinks[target]) this.inputs.needsSorting = true;
    this.lastLinks[target] = link;
    this.inputs.add(route, value);
  }
}

function noSuchOutput({ outputs }: Agent, output: unknown): RunError {
  return new RunError(`it emitted on output number ${String(output)}, but declared ${outputs.length} outputs`);
}

function brokenLookahead({ outputs }: Agent, output: number): RunError {
  return new RunError(
    `it broke its lookahead: an input caused an output on "${outputs[output].name}" sooner than promised`,
    {
      hint: 'Lower its lookahead to the shortest time from an input to an output that the input causes.',
    },
  );
}

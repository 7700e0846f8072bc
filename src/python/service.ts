import type { Value } from '../protocol/values.js';
import { toJson } from '../results/text.js';
import { open, run, type OpenOptions, type Simulation } from '../run/api.js';
import type { Scenario } from '../scenario/types.js';
import { fromPython } from './arguments.js';

type Sends = readonly [name: string, value: unknown][];

/** The requests of simgate/_bridge.py. Each gives its answer as the items of a JSON list. */
export class Service {
  private simulation: Simulation | undefined;
  /** The names whose values go with each answer, so that reading them costs no round trip. */
  private watched: string[] = [];

  constructor(private readonly listeners: OpenOptions) {}

  async run(scenario: unknown, options: unknown): Promise<string> {
    return JSON.stringify(await run(fromPython(scenario) as string | Scenario, this.optionsOf(options)));
  }

  async open(scenario: unknown, options: unknown): Promise<string> {
    this.watched = [];
    this.simulation = await open(fromPython(scenario) as string | Scenario, this.optionsOf(options));
    return `${JSON.stringify(this.simulation.summary)},${this.state()}`;
  }

  async advance(duration: number | string, sends: Sends): Promise<string> {
    await this.sent(sends).advance(duration);
    return this.state();
  }

  async advanceTo(time: number | string, sends: Sends): Promise<string> {
    await this.sent(sends).advanceTo(time);
    return this.state();
  }

  send(sends: Sends): string {
    this.sent(sends);
    return this.state();
  }

  watch(name: string): string {
    this.simulation!.get(name);
    this.watched.push(name);
    return this.state();
  }

  async close(sends: Sends = []): Promise<string> {
    if (!this.simulation) return '';
    const simulation = this.sent(sends);
    this.simulation = undefined;
    return JSON.stringify(await simulation.close());
  }

  private optionsOf(options: unknown): OpenOptions {
    return { ...(fromPython(options) as OpenOptions), ...this.listeners };
  }

  /** A value that is refused does not cost those after it. */
  private sent(sends: Sends): Simulation {
    const simulation = this.simulation!;
    let refusal: unknown;
    for (const [name, value] of sends) {
      try {
        simulation.send(name, fromPython(value) as Value);
      } catch (error) {
        refusal ??= error;
      }
    }
    if (refusal) throw refusal;
    return simulation;
  }

  private state(): string {
    const simulation = this.simulation!;
    let text = `${simulation.time},${simulation.nextTime}`;
    for (const name of this.watched) {
      const value = simulation.get(name);
      text += value === undefined ? ',null' : `,${toJson(value)}`;
    }
    return text;
  }
}

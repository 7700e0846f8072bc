import type { Value } from 'simgate';

/** Turns the mean flow over one period into a list of new cars. What rounding leaves over is carried forward. */
export default class Disaggregate {
  private readonly period: number;
  private nextId: number;
  private owed = 0;

  constructor(parameters: Record<string, Value>) {
    this.period = parameters.period as number;
    this.nextId = parameters.firstId as number;
  }

  apply(flow: Value): number[] | undefined {
    this.owed += (flow as number) * this.period;
    const count = Math.round(this.owed);
    this.owed -= count;
    return count > 0 ? Array.from({ length: count }, () => this.nextId++) : undefined;
  }
}

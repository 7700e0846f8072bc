import type { Value } from 'simgate';

/** Turns a list of cars into what it adds to the mean flow over one period, in cars a second. */
export default class Aggregate {
  private readonly period: number;

  constructor(parameters: Record<string, Value>) {
    this.period = parameters.period as number;
  }

  apply(cars: Value): number {
    return (cars as number[]).length / this.period;
  }
}

// The coupled systems and their answers are those of the tests, which carry no types.
import type { RecordedEvent, Scenario } from 'simgate';

export interface System {
  scenario(capabilities: object, common: { step?: number }): Scenario;
  error(of: (name: string) => unknown[][]): number;
}

const casesFile = new URL('../test/coupling/cases.ts', import.meta.url).href;

export const { predatorAndPrey, quarterCar, PLAIN, FULL, mostSteps } = (await import(casesFile)) as {
  predatorAndPrey: System;
  quarterCar: System;
  PLAIN: object;
  FULL: object;
  mostSteps(events: RecordedEvent[]): number;
};

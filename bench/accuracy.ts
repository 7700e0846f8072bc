// The time to reach an error of 1e-4, against engines that hold values between steps.
import type { Scenario } from 'simgate';
import type { Comparison } from './measurement.js';
import { ours, peersOf } from './sides.js';
import { PLAIN, predatorAndPrey, quarterCar } from './systems.js';
import type { Tools } from './tools.js';

/** Each side takes about the fewest steps that reach the error. `points` is where it is measured. */
const CASES = [
  { name: 'car', system: quarterCar, record: ['chassis.vc'], points: 80, ownSteps: 2000, heldSteps: 320_000 },
  { name: 'prey', system: predatorAndPrey, record: ['prey.n', 'predator.n'], points: 4, ownSteps: 500, heldSteps: 4e6 },
];

export function accuracyComparisons({ python }: Tools): Comparison[] {
  return CASES.flatMap(({ name, system, record, points, ownSteps, heldSteps }) => {
    const { models, links, stop } = system.scenario(PLAIN, {}) as Scenario & { stop: number };
    const files = Object.fromEntries(Object.entries(models).map(([model, { file }]) => [model, file]));
    const description = JSON.stringify({ files, links, stop, record, points });
    const errorOf = (result: number[]): number =>
      system.error((recorded) =>
        Array.from({ length: points }, (_, i) => [
          (stop * (i + 1)) / points,
          result[i * record.length + record.indexOf(recorded)],
        ]),
      );
    // libcosim is the slower, and would take minutes for predator and prey.
    return (name === 'car' ? ['ecospy', 'libcosimpy'] : ['ecospy']).map((engine): Comparison => ({
      name: `accuracy-${name}-${engine}`,
      unit: 'run',
      ratio: 'cost',
      target: 0.1,
      tolerance: 1e-4,
      errorOf,
      ours: ours('coupled', ownSteps, [description]),
      peer: peersOf(python)(engine, 'held_pair', heldSteps, [engine, description]),
    }));
  });
}

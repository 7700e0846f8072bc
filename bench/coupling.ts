// npm run bench:coupling: the error of each coupling method against its steps. Draws docs/coupling.svg.
import { writeFileSync } from 'node:fs';
import { run, type RecordedEvent, type Scenario } from 'simgate';
import { drawPlot, type Panel } from './coupling-plot.js';
import { FULL, mostSteps, PLAIN, predatorAndPrey, quarterCar, type System } from './systems.js';

const TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

async function measure(
  system: System,
  capabilities: object,
  step: number,
  coupling: Scenario['coupling'],
): Promise<[number, number]> {
  const events: RecordedEvent[] = [];
  await run(system.scenario(capabilities, { step }), {
    coupling,
    onEvent: (event) => events.push(event),
    onWarning() {},
  });
  const of = (name: string): unknown[][] =>
    events.filter(({ model, port }) => `${model}.${port}` === name).map(({ time, value }) => [time, value]);
  return [mostSteps(events), system.error(of)];
}

async function panelOf(title: string, system: System, steps: number[], outputStep: number): Promise<Panel> {
  const atSteps = (coupling: 'hold' | 'auto') => steps.map((step) => [step, coupling] as const);
  const atTolerances = TOLERANCES.map((tolerance) => [outputStep, { tolerance }] as const);
  const series = [
    { name: 'hold', capabilities: PLAIN, runs: atSteps('hold') },
    { name: 'auto, plain FMUs', capabilities: PLAIN, runs: atSteps('auto') },
    { name: 'tolerance, plain FMUs', capabilities: PLAIN, runs: atTolerances.slice(0, 4) },
    { name: 'tolerance, with saved state and derivatives', capabilities: FULL, runs: atTolerances },
  ];
  const panel: Panel = { title, series: [] };
  for (const { name, capabilities, runs } of series) {
    const points: [number, number][] = [];
    for (const [step, coupling] of runs) {
      const [count, error] = await measure(system, capabilities, step, coupling);
      const setting = typeof coupling === 'string' ? `step ${step}` : coupling.tolerance.toExponential();
      console.log(`| ${title} | ${name} | ${setting} | ${count} | ${error.toExponential(1)} |`);
      points.push([count, error]);
    }
    panel.series.push({ name, points });
  }
  return panel;
}

console.log('| System | Method | Setting | Steps | Error |\n| --- | --- | --- | --- | --- |');
const panels = [
  await panelOf('Predator and prey', predatorAndPrey, [0.5, 0.25, 0.1, 0.05, 0.025], 1),
  await panelOf('Quarter car', quarterCar, [0.01, 0.005, 0.002, 0.001, 0.0005], 0.05),
];
writeFileSync(new URL('../docs/coupling.svg', import.meta.url), drawPlot(panels));

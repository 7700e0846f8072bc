import { stepped } from 'simgate';

const CELLS = 5;
/** Metres a second on an empty road. */
const FREE_SPEED = 30;
/** Cars a metre at a standstill. */
const JAM_DENSITY = 0.14;
const CRITICAL_DENSITY = JAM_DENSITY / 2;

/** Greenshields' law, in cars a second. */
const flowAt = (density: number): number => density * FREE_SPEED * (1 - density / JAM_DENSITY);
const demand = (density: number): number => flowAt(Math.min(density, CRITICAL_DENSITY));
const supply = (density: number): number => flowAt(Math.max(density, CRITICAL_DENSITY));
const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** Traffic as a fluid, solved by Godunov's scheme. Each input is a share of the mean inflow over the current step. */
export default stepped({
  parameters: { period: 20 },
  inputs: { in: 'number' },
  outputs: { out: 'number', cars: 'number' },
  state: { densities: new Array<number>(CELLS).fill(0), waiting: 0 },
  period: ({ period }) => period,
  step(state, _held, { received, period, emit }) {
    const { densities } = state;
    // The scheme is stable when no car can cross more than one cell in a step.
    const cellLength = FREE_SPEED * period;
    state.waiting += sum(received.in) * period;

    const offered = [state.waiting / period, ...densities.map(demand)];
    const accepted = [...densities.map(supply), Infinity];
    const flows = offered.map((flow, border) => Math.min(flow, accepted[border]));
    state.waiting -= flows[0] * period;
    state.densities = densities.map((density, i) => density + ((flows[i] - flows[i + 1]) * period) / cellLength);

    emit('out', flows[CELLS]);
    emit('cars', state.waiting + sum(state.densities) * cellLength);
  },
});

import { port, stepped } from 'simgate';

/** A cell is 5 m long and holds one car, so the lane has 1.5 km and a limit of 90 km/h. */
const CELLS = 300;
const SPEED_LIMIT = 5;

interface Car {
  id: number;
  cell: number;
  /** Cells a second. */
  speed: number;
}

/** One lane with no overtaking, by the rules of Nagel and Schreckenberg. lane.nlogo is the same model. */
export default stepped({
  parameters: { cars: 120, dawdling: 0.25 },
  inputs: { in: port<number[]>() },
  outputs: { out: port<number[]>(), cars: 'number' },
  state: ({ parameters }) => ({
    /** The leader first. */
    road: [] as Car[],
    waiting: Array.from({ length: parameters.cars }, (_, id) => id),
  }),
  period: 1,
  offset: 1,
  step(state, _held, { received, parameters, random, emit }) {
    state.waiting.push(...received.in.flat());
    if (state.waiting.length > 0 && state.road.at(-1)?.cell !== 0) {
      state.road.push({ id: state.waiting.shift()!, cell: 0, speed: SPEED_LIMIT });
    }

    let cellAhead = Infinity;
    for (const car of state.road) {
      car.speed = Math.min(car.speed + 1, SPEED_LIMIT, cellAhead - car.cell - 1);
      if (car.speed > 0 && random.uniform() < parameters.dawdling) car.speed--;
      cellAhead = car.cell;
      car.cell += car.speed;
    }

    const leaving = state.road.filter((car) => car.cell >= CELLS).map((car) => car.id);
    state.road.splice(0, leaving.length);
    if (leaving.length > 0) emit('out', leaving);
    emit('cars', state.road.length + state.waiting.length);
  },
});

import { atomic, port } from 'simgate';

const KM_PER_HOUR = 1 / 3.6;

/** Cars overtake freely, so each keeps a speed of its own and only its exit is an event. */
export default atomic({
  parameters: { metres: 4000, slowest: 90, fastest: 130 },
  inputs: { in: port<number[]>() },
  outputs: { out: port<number[]>(), cars: 'number' },
  state: { exits: [] as { id: number; time: number }[] },
  timeAdvance: ({ exits }, { time }) => (exits.length > 0 ? Math.max(0, exits[0].time - time) : Infinity),
  output({ exits }, { emit }) {
    emit('out', [exits[0].id]);
    emit('cars', exits.length - 1);
  },
  internal({ exits }) {
    exits.shift();
  },
  external({ exits }, arrivals, { time, parameters, random, emit }) {
    for (const id of arrivals.in.flat()) {
      const speed = random.uniform(parameters.slowest, parameters.fastest) * KM_PER_HOUR;
      exits.push({ id, time: time + parameters.metres / speed });
    }
    exits.sort((a, b) => a.time - b.time);
    emit('cars', exits.length);
  },
});

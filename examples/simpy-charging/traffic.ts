import { atomic } from 'simgate';

/** The same cars that station.py sends when it runs alone. */
export default atomic({
  parameters: { cars: 20, gap: 600 },
  outputs: { car: 'record' },
  state: { next: 1 },
  timeAdvance: ({ next }, { parameters }) => (next <= parameters.cars ? parameters.gap : Infinity),
  output: ({ next }, { emit }) => emit('car', { car: `car ${next}`, kwh: 20 + 10 * (next % 3) }),
  internal: (state) => state.next++,
});

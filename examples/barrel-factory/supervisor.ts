import { atomic } from 'simgate';

/** Aborts one barrel, and changes the size of the barrels once. */
export default atomic({
  parameters: { abortAt: Infinity, resizeAt: Infinity, size: 1 },
  outputs: { abort: 'boolean', size: { type: 'number', unit: 'L' } },
  state: ({ parameters: { abortAt, resizeAt } }) => ({
    orders: [
      { at: abortAt, aborts: true },
      { at: resizeAt, aborts: false },
    ].sort((a, b) => a.at - b.at),
  }),
  timeAdvance: ({ orders }, { time }) => (orders[0]?.at ?? Infinity) - time,
  output: ({ orders }, { emit, parameters }) =>
    orders[0].aborts ? emit('abort', true) : emit('size', parameters.size),
  internal: ({ orders }) => void orders.shift(),
});

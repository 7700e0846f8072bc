import { atomic, settled } from 'simgate';

const total = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

/** Adds and subtracts its inputs, reports the sum each second, and starts again from 0 when it reaches 10. */
export const Sum = atomic({
  parameters: { start: 0 },
  inputs: { plus: 'number', minus: 'number' },
  outputs: { tick: 'number', reset: 'number' },
  state: ({ parameters }) => ({ sum: parameters.start }),
  timeAdvance: (_, { time }) => Math.floor(time) + 1 - time,
  output: (state, { emit }) => emit('tick', state.sum),
  external(state, { plus, minus }, { emit }) {
    state.sum += total(plus) - total(minus);
    if (state.sum < 10) return;
    emit('reset', state.sum);
    state.sum = 0;
  },
});

export const Half = atomic({
  inputs: { x: 'number' },
  outputs: { y: 'number' },
  external: (_, { x }, { emit }) => emit('y', total(x) / 2),
});

export default settled({
  models: { sum: Sum, half: Half },
  links: [
    { from: 'sum.tick', to: 'half.x' },
    { from: 'half.y', to: 'sum.minus' },
  ],
  inputs: { plus: 'sum.plus' },
  outputs: { tick: 'sum.tick', reset: 'sum.reset' },
});

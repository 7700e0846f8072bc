import { stepped } from 'simgate';

/** Emits every second. */
export default stepped({
  outputs: { count: 'number' },
  state: { count: 0 },
  period: 1,
  step: (state, _, { emit }) => emit('count', ++state.count / 7),
});

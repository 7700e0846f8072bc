import { atomic } from 'simgate';

/** Pulse-width modulation of a sine: each period of the carrier begins at +1 and falls to -1 after its duty. */
export default atomic({
  parameters: { carrier: 1600, frequency: 50, depth: 0.5 },
  outputs: { sw: 'integer' },
  state: { period: 0, next: 1 },
  timeAdvance({ period, next }, { parameters: { carrier, frequency, depth }, time }) {
    const duty = (1 + depth * Math.sin((2 * Math.PI * frequency * period) / carrier)) / 2;
    return Math.max(0, (period + (next > 0 ? 0 : duty)) / carrier - time);
  },
  output: ({ next }, { emit }) => emit('sw', next),
  internal(state) {
    state.next = -state.next;
    if (state.next > 0) state.period++;
  },
});

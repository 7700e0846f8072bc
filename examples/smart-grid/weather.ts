import { stepped } from 'simgate';

const HOUR = 3600;

/** A cold, clear morning at the equinox. Time 0 is 07:00, an hour after sunrise. */
export default stepped({
  outputs: { sun: { type: 'number', unit: 'W/m2' }, outside: { type: 'number', unit: 'degC' } },
  period: '3min',
  step(_state, _inputs, { time, emit }) {
    const hour = 7 + time / HOUR;
    emit('sun', 900 * Math.max(0, Math.sin((Math.PI * (hour - 6)) / 12)));
    emit('outside', 3 + 5 * Math.cos((Math.PI * (hour - 14)) / 12));
  },
});

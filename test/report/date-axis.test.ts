import { expect, test } from 'vitest';
import { DateAxis, MONTH_STEPS } from '../../src/results/report/page/date-axis.js';

const H = 3600;
const labelled = (axis, from, to, step) =>
  axis.ticks(from, to, step).map((time) => [time / H, axis.formatTick(time, step)]);

test('noon is labelled 12:00, whenever the run starts', () => {
  expect(labelled(new DateAxis('2024-06-21T05:00:00'), 0, 20 * H, 12 * H)).toEqual([
    [7, '21 Jun 12:00'],
    [19, '22 Jun'],
  ]);
  expect(labelled(new DateAxis('2024-06-21T05:20:00+05:30'), 0, H, H)).toEqual([[2 / 3, '21 Jun 06:00']]);
});

test('ticks follow summer time, and the lengths of months', () => {
  const axis = new DateAxis('2024-10-27T00:00:00+02:00', 'Europe/Paris');
  expect(labelled(axis, H, 4 * H, H).map(([, label]) => label.slice(-5))).toEqual(['01:00', '02:00', '02:00', '03:00']);
  expect(labelled(axis, 0, 30 * H, 24 * H).flat()).toEqual([0, '27 Oct', 25, '28 Oct']);
  expect(labelled(axis, 0, 1000 * H, MONTH_STEPS[0]).flat()).toEqual([121, 'Nov 2024', 841, 'Dec 2024']);
});

test('a close view has the decimals of a second', () => {
  const axis = new DateAxis('2024-12-31T23:59:59');
  expect(axis.formatTime(1.000002, 1e-6)).toBe('2025-01-01 00:00:00.000002');
  expect(axis.formatTick(0.9996, 1e-3)).toBe('00:00:00.000');
});

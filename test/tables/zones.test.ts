import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { D, H, read, timed } from './support.js';

const paris = { calendar: { timeZone: 'Europe/Paris' } };
const on = (date, ...clocks) => timed('time', ...clocks.map((clock) => `${date} ${clock}`));

describe('summer time', () => {
  const changes = [
    ['Europe/Paris', on('2024-03-31', '00:00', '01:00', '03:00', '04:00'), [0, 1, 2, 3]],
    ['Europe/Paris', on('2024-10-27', '01:00', '02:00', '02:00', '03:00'), [0, 1, 2, 3]],
    ['Europe/Paris', on('2024-10-27', '01:00', '01:00', '02:00', '02:00', '02:00', '02:00'), [0, 0, 1, 1, 2, 2]],
    ['Europe/Paris', on('2024-03-31', '01:30', '01:45', '03:00'), [0, 0.25, 0.5]],
    ['America/New_York', on('2024-03-10', '01:00', '03:00'), [0, 1]],
    ['Australia/Sydney', on('2024-04-07', '01:00', '02:00', '02:00'), [0, 1, 2]],
    ['Europe/London', timed('time', '2024-03-30 21:00', '2024-03-31 00:00', '2024-03-31 04:00'), [0, 3, 6]],
    ['America/Chicago', timed('Date,Hour Ending', '2024-11-03,1', '2024-11-03,2', '2024-11-03,2'), [0, 1, 2]],
  ];

  test.each(changes)('in %s is right with timeZone, and told without: %j', (timeZone, content, hours) => {
    const right = { times: hours.map((hour) => hour * H), warnings: [] };
    expect(read(content, { calendar: { timeZone } })).toMatchObject(right);
    expect(read(content, { timeZone })).toMatchObject(right);
    expect(read(content).warnings).toEqual([expect.stringContaining('timeZone')]);
  });

  test('rows that go back an hour need a zone', () => {
    const content = on('2024-10-27', '02:00', '02:30', '02:00', '02:30', '03:00');
    expect(read(content, paris).times).toEqual([0, 1800, 3600, 5400, 7200]);
    expect(() => read(content)).toThrow(expect.objectContaining({ hint: expect.stringContaining('timeZone') }));
  });

  test('a table in standard time is quiet with no zone or its own, and not with one that has summer time', () => {
    const [spring, autumn] = ['2024-03-31', '2024-10-27'].map((date) => on(date, '01:00', '02:00', '03:00'));
    for (const options of [{}, { ...paris, timeZone: 'UTC+1' }]) {
      for (const content of [spring, autumn]) {
        expect(read(content, options)).toMatchObject({ times: [0, H, 2 * H], warnings: [] });
      }
    }
    expect(() => read(spring, paris)).toThrow('data.csv:3: the clocks of Europe/Paris skip');
    expect(read(autumn, paris).warnings).toEqual([expect.stringContaining('has that hour once')]);
  });

  test('a gap or a jump on another night is no sign of it', () => {
    expect(read(on('2024-03-20', '00:00', '01:00', '03:00', '03:00')).warnings).toEqual([]);
    expect(
      read(timed('time', '2024-03-30 21:00', '2024-03-30 23:00', '2024-03-31 01:00', '2024-03-31 03:00')).warnings,
    ).toEqual([]);
  });

  test("a day's numbered periods pass evenly", () => {
    const content = timed('Date,Period', '2024-10-27,1', '2024-10-27,50', '2024-10-28,1');
    const options = { timeZone: 'Europe/London', timeColumn: ['Date', 'Period'], timeUnit: 1800 };
    expect(read(content, options)).toMatchObject({ times: [0, 24.5 * H, 25 * H], warnings: [] });
  });

  test('evenly spaced instants, written in local time by Intl, are read back evenly spaced', () => {
    const nights = [
      ['Europe/Berlin', '2021-10-31T01:00Z'],
      ['Europe/Lisbon', '2023-03-26T01:00Z'],
      ['America/Los_Angeles', '2005-10-30T09:00Z'],
      ['America/Santiago', '2024-04-07T03:00Z'],
      ['America/Havana', '2024-03-10T05:00Z'],
      ['Pacific/Auckland', '2024-09-28T14:00Z'],
    ];
    const steps = fc.constantFrom(300, 900, 1800, H);
    const property = fc.property(fc.constantFrom(...nights), steps, fc.nat(6), ([timeZone, change], step, early) => {
      const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
      const times = Array.from({ length: (12 * H) / step }, (_, i) => i * step);
      const stamps = times.map((time) => format.format(Date.parse(change) + (time - (2 + early) * H) * 1000));
      expect(read(timed('time', ...stamps), { timeZone })).toMatchObject({ times, warnings: [] });
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('a zone in the table', () => {
  const calendar = { start: '2024-03-10T06:00:00+00:00' };

  test.each([
    ['datetime,tz_cd', ['2024-03-10 01:00,EST', '2024-03-10 03:00,EDT']],
    ['time', ['2024-03-10 01:00 EST', '2024-03-10 3:00 AM EDT']],
    ['Date,Time,UTC offset', ['2024-03-10,01:00,-05:00', '2024-03-10,03:00,-04:00']],
    ['time,timezone', ['2024-03-10 01:00,America/New_York', '2024-03-10 03:00,America/New_York']],
    ['Time (UTC)', ['2024-03-10 06:00', '2024-03-10 07:00']],
    ['time_utc', ['2024-03-10 06:00', '2024-03-10 07:00']],
    ['Time (GMT+01:00)', ['2024-03-10 07:00', '2024-03-10 08:00']],
    ['time [America/New_York]', ['2024-03-10 01:00', '2024-03-10 03:00']],
    ['time', ['20240310T0600Z', '20240310T0700Z']],
    ['timestamp', ['1710050400', '1710054000']],
  ])('%s: %j', (header, rows) => {
    const options = { calendar: { ...calendar, timeZone: 'Asia/Tokyo' } };
    expect(read(timed(header, ...rows), options)).toMatchObject({ times: [0, H], warnings: [] });
  });

  test.each([
    ['time', ['2024-03-10 01:00 CST'], {}],
    ['Time (CET)', ['2024-03-10 01:00'], paris],
    ['time', ['2024-03-10 01:00+01:00', '2024-03-10 02:00'], {}],
    ['time', ['2024-03-10 01:00+01:00'], { calendar: { start: '2024-03-10T00:00:00' } }],
    ['timestamp', ['1710050400'], { calendar: { start: '2024-03-10T00:00:00' } }],
  ])('what is left open is told: %s %j', (header, rows, options) => {
    expect(read(timed(header, ...rows), options).warnings).toEqual([expect.stringContaining('timeZone')]);
  });
});

describe('on a calendar', () => {
  const calendar = { start: '2025-06-21T06:00:00+02:00', timeZone: 'Europe/Paris' };

  test('timeOrigin moves a table off it', () => {
    const content = on('2019-01-05', '12:00', '13:00');
    expect(read(content, { calendar, timeOrigin: 'first' }).times).toEqual([0, H]);
    expect(read(content, { calendar, timeOrigin: '2019-01-05' }).times).toEqual([12 * H, 13 * H]);
    expect(read(content, { calendar, timeOrigin: '11:00' }).times).toEqual([H, 2 * H]);
  });

  test('serial dates have their place, and plain numbers and durations count from 0', () => {
    expect(read(timed('Date', 45829.5), { calendar }).times).toEqual([6 * H]);
    expect(read(timed('time', 60), { calendar }).times).toEqual([60]);
    expect(read(timed('Elapsed time', '00:01:00'), { calendar })).toMatchObject({ times: [60], warnings: [] });
  });

  test('times of day are those of its first day', () => {
    expect(read(timed('Local time', '12:00'), { calendar })).toMatchObject({ times: [6 * H], warnings: [] });
    const content = timed('time', '12:00');
    expect(read(content, { calendar })).toMatchObject({ times: [6 * H], warnings: [expect.stringContaining('06:00')] });
    expect(read(content, { calendar, timeOrigin: '06:00:00' })).toMatchObject({ times: [6 * H], warnings: [] });
  });

  test('a typical year is in standard time, and comes again', () => {
    const content = timed('Month,Day,Hour', '1,1,0', '6,21,12', '12,31,23');
    const { times, warnings } = read(content, { calendar, span: { start: 0, stop: 200 * D } });
    const since = (date) => (Date.parse(`${date}+01:00`) - Date.parse(calendar.start)) / 1000;
    const dates = ['2025-01-01T00:00', '2025-06-21T12:00', '2025-12-31T23:00', '2026-01-01T00:00'];
    expect([times.slice(0, 4), warnings]).toEqual([dates.map(since), []]);
  });

  test('typicalYear joins months of several years', () => {
    const content = timed('time', '1999-06-21 12:00', '1987-07-01 12:00');
    expect(() => read(content)).toThrow(expect.objectContaining({ hint: expect.stringContaining('typicalYear') }));
    expect(read(content, { calendar, typicalYear: true }).times).toEqual([7 * H, 10 * D + 7 * H]);
  });

  test('a winter that has no year reaches a start in January', () => {
    const options = { calendar: { start: '2025-01-01T00:00:00' }, span: { start: 0, stop: D } };
    expect(read(timed('Month,Day', '12,31', '1,2'), options).times).toEqual([-D, D]);
  });

  test('February 29 is told where table and calendar disagree within the run', () => {
    const within = (content, year, stop) =>
      read(content, { calendar: { start: `${year}-02-28T00:00:00` }, span: { start: 0, stop } });
    const [common, leap] = [timed('Month,Day', '2,28', '3,1'), timed('Month,Day', '2,28', '2,29', '3,1')];
    expect(within(common, 2024, 3 * D)).toMatchObject({ times: [0, 2 * D], warnings: [expect.stringContaining('29')] });
    expect(within(leap, 2025, 3 * D)).toMatchObject({ times: [0, D], warnings: [expect.stringContaining('left out')] });
    expect(within(common, 2024, H).warnings).toEqual([]);
    expect(read(leap)).toMatchObject({ times: [0, D, 2 * D], warnings: [] });
  });
});

import { describe, expect, test } from 'vitest';
import { D, H, read, timed } from './support.js';

const calendar = { start: '2024-01-01T00:00:00' };

describe('the heading says what the fields of a time are', () => {
  test.each([
    ['time (mm:ss)', ['00:30', '01:00', '75:10'], [30, 60, 4510]],
    ['Time [min:s]', ['0:30.5', '1:00'], [30.5, 60]],
    ['time mm:ss', ['00:30', '1:00:00'], [30, H]],
    ['Elapsed_MM:SS', ['00:30', '01:00'], [30, 60]],
    ['time [min]', ['00:30', '01:00'], [30, 60]],
    ['time (hh:mm)', ['00:30', '45:00'], [1800, 45 * H]],
    ['time (mm:ss:ms)', ['00:01:500', '01:00:000'], [1.5, 60]],
    ['time (d:hh:mm)', ['0:01:00', '1:00:30'], [H, D + 1800]],
    ['time (hhmm)', ['30', '0130'], [1800, 5400]],
    ['Time HHMMSS', ['130', '010000'], [90, H]],
    ['time', ['00:59', '00:59.5', '01:00'], [59, 59.5, 60]],
    ['time', ['00:00-00:15', '00:15-00:30'], [0, 900]],
  ])('%s: %j', (heading, cells, times) => {
    expect(read(timed(heading, ...cells))).toMatchObject({ times, warnings: [] });
  });

  test('or the row of units, or timeUnit', () => {
    expect(read('time,x\nmm:ss,kW\n00:30,1\n').times).toEqual([30]);
    expect(read(timed('time', '45:00'), { timeUnit: 60 })).toMatchObject({ times: [2700], warnings: [] });
    expect(read(timed('time', '45:00')).warnings).toEqual([expect.stringContaining('timeUnit')]);
    expect(() => read(timed('time (mm:ss:ff)', '00:01:12'))).toThrow('is not known');
  });
});

describe('a time in several columns', () => {
  test.each([
    ['Date,Hour Ending', ['2024-01-01,1', '2024-01-01,24', '2024-01-02,1'], [0, 23 * H, D]],
    ['Date,Hour Ending', ['45292,1', '45293,2'], [0, D + H]],
    ['Datum,Uhrzeit', ['45292,01:00', '45293,02:00'], [H, D + 2 * H]],
    ['Date,HE', ['2024-01-01,1', '2024-01-01,2'], [0, H]],
    ['DeliveryDate,HourEnding', ['2024-01-01,01:00', '2024-01-01,24:00'], [0, 23 * H]],
    ['Hour Ending', ['2024-01-01 01:00', '2024-01-01 24:00'], [0, 23 * H]],
    ['Hour Ending', ['1', '25'], [0, D]],
    ['date,hour_beginning', ['2024-01-01,0', '2024-01-01,1'], [0, H]],
    ['Date,Hour,Min', ['2024-01-01,1,15', '2024-01-01,1,30'], [4500, 5400]],
    ['Date,Hour', ['2024-01-01,0.5', '2024-01-01,1.5'], [1800, 5400]],
    ['Date,Time (hhmm)', ['2024-01-01,30', '2024-01-02,100'], [1800, D + H]],
    ['Date,Time,AM/PM', ['2024-01-01,12:30,AM', '2024-01-01,1:00,PM'], [1800, 13 * H]],
    ['Date,Hour,ampm', ['2024-01-01,12,am', '2024-01-01,1,pm'], [0, 13 * H]],
    ['Date (DD/MM/YYYY),Time', ['01/01/2024,00:00', '01/02/2024,00:00'], [0, 31 * D]],
    ['Date,Interval', ['2024-01-01,00:15 - 00:30', '2024-01-01,00:30 - 00:45'], [900, 1800]],
    ['MTU', ['01.01.2024 01:00 - 01.01.2024 02:00'], [H]],
    ['YY,MM,DD,hh,mm', ['24,1,1,0,10', '2024,1,2,1,0'], [600, D + H]],
    ['YEAR,DOY,HR', ['2024,1,1', '2024,61,0'], [H, 60 * D]],
    ['Year,Month', ['2024,1', '2024,2'], [0, 31 * D]],
    ['Year,Month,Day,Hour', ['2024.0,1.0,2.0,3.0'], [D + 3 * H]],
    ['Month,Day,Hour', ['1,1,0', '2,1,6'], [0, 31 * D + 6 * H]],
    ['hour,minute', ['1,30', '2,0'], [5400, 7200]],
  ])('%s: %j', (header, rows, times) => {
    const { table, ...result } = read(timed(header, ...rows), { calendar });
    expect(result).toMatchObject({ times, warnings: [] });
    expect(table.columns.map(({ name }) => name)).toEqual(['x']);
  });

  test('the mean of an hour is interpolated through its middle', () => {
    const { rows } = read(timed('Date,Hour Ending', '2024-01-01,1', '2024-01-01,2'), { interpolate: true });
    expect(rows.flat()).toEqual([0, 0, 1800, 0, 5400, 1]);
  });

  test.each([
    ['Date,Settlement Period', ['2024-01-01,1', '2024-01-01,4'], { timeUnit: 1800 }, [0, 5400]],
    ['Date,Nr', ['2024-01-01,1', '2024-01-01,2'], { timeUnit: 900 }, [0, 900]],
    ['time,ms', ['2024-01-01 00:00:01,0', '2024-01-01 00:00:02,250'], {}, [1, 2.25]],
    ['time,second', ['2024-01-01 00:01,5', '2024-01-01 00:02,7'], {}, [65, 127]],
    ['day,hour', ['0,6', '1,7'], {}, [6 * H, D + 7 * H]],
    ['Day,Time', ['0,06:00', '1,07:00'], {}, [6 * H, D + 7 * H]],
    ['minutes,seconds', ['0,30', '1,10'], {}, [30, 70]],
    ['Day,Week', ['1,0', '2,1'], {}, [D, 9 * D]],
    ['OPR_DT,OPR_HR', ['2024-01-01,1', '2024-01-02,2'], { timeUnit: H }, [0, D + H]],
    ['Date,Hour,Interval', ['2024-01-01,1,1', '2024-01-01,2,2'], { timeUnit: 900 }, [H, 2 * H + 900]],
    ['time,ns', ['1,0', '1,500000000'], {}, [1, 1.5]],
    ['Date,Time', ['2024-01-01,1', '2024-01-01,2'], { timeUnit: H }, [0, H]],
  ])('%s is told, and a list in timeColumn joins it', (header, rows, options, times) => {
    const content = timed(header, ...rows);
    expect(read(content, { calendar }).warnings).toEqual([expect.stringContaining('timeColumn')]);
    expect(read(content, { calendar, ...options, timeColumn: header.split(',') })).toMatchObject({
      times,
      warnings: [],
    });
    expect(read(content, { calendar, timeColumn: [header.split(',')[0]] }).warnings).toEqual([]);
  });

  test.each([
    ['time,hour,day', ['0,0,1', '3600,1,1']],
    ['timestamp,Year,Hour,Min,mm', ['2024-01-01 01:00,2024,1,-4,0.2', '2024-01-01 02:00,2024,2,-5,0']],
    ['Date,Min,Max,Month', ['2024-01-01,1,2,1', '2024-01-02,1,2,1']],
    ['start,end', ['2024-01-01 00:00,2024-01-01 02:00', '2024-01-01 00:00,2024-01-01 03:00']],
    ['time,zone', ['2024-01-01 00:00,north', '2024-01-01 00:00,south']],
  ])('%s needs no word', (header, rows) => expect(read(timed(header, ...rows)).warnings).toEqual([]));

  test('stamps at the ends of intervals are told, and averagedOver moves them', () => {
    const content = timed('Interval End', '2024-03-31 01:45', '2024-03-31 03:00');
    expect(read(content, { timeZone: 'Europe/Paris' }).warnings).toEqual([expect.stringContaining('averagedOver')]);
    const options = { calendar: { start: '2024-03-31T00:00:00+01:00', timeZone: 'Europe/Paris' }, averagedOver: 900 };
    expect(read(content, options)).toMatchObject({ times: [5400, 6300], warnings: [] });
    expect(read(timed('time', 900, 1800), options).times).toEqual([0, 900]);
  });

  test('an hour that no day has is refused', () => {
    expect(() => read(timed('Date,Hour', '2024-01-01,100'))).toThrow('"2024-01-01 100" in the time column');
  });

  test('a year alone is not taken for seconds in silence', () => {
    expect(read(timed('Year', 2024)).warnings).toEqual([expect.stringContaining('timeColumn')]);
  });

  test('a number that may be a date is told', () => {
    const content = timed('time', '20240131', '20240201');
    expect(read(content).warnings).toEqual([expect.stringContaining('dateOrder')]);
    expect(read(content, { dateOrder: 'ymd' })).toMatchObject({ times: [0, D], warnings: [] });
  });
});

test.each([
  [timed('time', 1), { dateOrder: 'dmy' }],
  [timed('time', 1), { timeZone: 'UTC' }],
  [timed('time', 1), { table: 'a' }],
  [timed('time [min]', 1), { timeUnit: H }],
  [timed('time', '2024-01-01'), { timeUnit: H }],
])('an option with no effect is told: %j %j', (content, options) => {
  expect(read(content, options).warnings).toEqual([expect.stringContaining(`${Object.keys(options)} has no effect`)]);
});

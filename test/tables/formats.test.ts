import { describe, expect, test } from 'vitest';
import { readRecords } from '../../src/tables/records.js';
import { D, H, read } from './support.js';

describe('a table that is aligned with spaces', () => {
  const _ = undefined;

  test.each([
    ['to the left', 'time   a    b\n0      1    2\n1           4\n2      5\n'],
    ['to the right', 'time    a    b\n   0  1.0  2.0\n   1       4.0\n   2  5.0     \n'],
    ['with units', 'time [s]  a [kW]  b [deg C]\n0         1       2\n1                 4\n2         5\n'],
    ['with a header as comment', '# time   a    b\n     0   1    2\n     1        4\n     2   5\n'],
  ])('has its blank cells where they stand: %s', (_name, content) => {
    expect(read(content, {}, ['a', 'b'])).toMatchObject({
      rows: [
        [0, 1, 2],
        [1, _, 4],
        [2, 5, _],
      ],
      warnings: [],
    });
  });

  test('may have names of several words', () => {
    const content = 'time  Air temp  Wind speed\n0     1         2\n1               4\n';
    expect(read(content, {}, ['Wind speed']).rows.flat()).toEqual([0, 2, 1, 4]);
  });

  test.each(['t a b\n0 1 2\n100 4\n', 'time  first  second\n0 1 2\n1  4\n'])(
    'is told where it is not: %j',
    (content) => {
      expect(read(content).warnings).toEqual([expect.stringContaining('data.csv:3: the row has 2 cells for 3')]);
    },
  );
});

test('tabs that shift a row against its header are told', () => {
  expect(read('time\t\ta\tb\n0\t1\t2\n').warnings).toEqual([expect.stringContaining('no heading above it')]);
});

describe('a Modelica table', () => {
  const file =
    '#1\n# remark\ndouble a(2,2)\n0 1 1 2\n\nfloat b( 3, 3 ) # size\n0,1;2\n  1\t3 # half\n 4\n2 5e0 6.125\nend\n';

  test('fills its matrix row by row', () => {
    const { table, rows, warnings } = read(file, { table: 'b' });
    expect(table.columns.map(({ name }) => name)).toEqual(['column2', 'column3']);
    expect([rows.flat(), warnings]).toEqual([[0, 1, 2, 1, 3, 4, 2, 5, 6.125], []]);
    expect(read(file, { table: 1 }).rows.flat()).toEqual([0, 1, 1, 2]);
  });

  test.each([
    [file, {}, 'the file has 2 tables'],
    [file, { table: 'c' }, 'there is no table "c"'],
    ['#1\ndouble a(2,2)\n0 1\n', {}, 'data.csv:2: a(2,2) needs 4 numbers, but has 2'],
    ['#1\ndouble a(1,2)\n0 1\n1 2\n', {}, 'needs 2 numbers, but has 4'],
    ['#1\ndouble a(1,2)\n0 1,5\n', {}, 'needs 2 numbers, but has 3'],
  ])('is refused where it is not clear: %j %j', (content, options, message) => {
    expect(() => read(content, options)).toThrow(message);
  });
});

describe('an EPW file', () => {
  function weather(records, perHour = 1) {
    const header = [
      'LOCATION,Nowhere,-,XXX,made up,0,40.0,-90.0,-6.0,100',
      ...['DESIGN CONDITIONS,0', 'TYPICAL/EXTREME PERIODS,0', 'GROUND TEMPERATURES,0'],
      ...['HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0', 'COMMENTS 1,"a quote that is left open', 'COMMENTS 2,'],
      `DATA PERIODS,1,${perHour},Data,Sunday, 1/ 1,12/31`,
    ];
    const rest = '0,0,0,0,0,0,180,2.0,5,4,20.0,2000,9,999999999,10,0.1,0,88,999,0,1';
    const rows = records.map(([time, dryBulb, sun]) => `${time},?,${dryBulb},-6,80,100000,0,0,250,${sun},${rest}`);
    return [...header, ...rows].join('\r\n');
  }
  const eventsOf = (content, name, options = {}) =>
    read(content, options, [name]).rows.filter(([, value]) => value !== undefined);
  const june = weather([
    ['1999,6,30,24,0', 20, 100],
    ['1987,7,1,1,60', 21, 200],
  ]);

  test('has a temperature at the end of its hour, and radiation over the hour', () => {
    expect(eventsOf(june, 'dryBulb').flat()).toEqual([0, 20, H, 20, 2 * H, 21]);
    expect(eventsOf(june, 'globalHorizontal').flat()).toEqual([0, 100, H, 200]);
    expect(eventsOf(june, 'globalHorizontal', { interpolate: true }).flat()).toEqual([0, 100, 1800, 100, 5400, 200]);
  });

  test('has each field in its place', () => {
    const { table, rows } = read(june);
    const first = Object.fromEntries(table.columns.map(({ name }, i) => [name, rows[0][i + 1]]));
    expect(first).toMatchObject({
      ...{ dewPoint: -6, relativeHumidity: 80, pressure: 1e5, horizontalInfrared: 250, windDirection: 180 },
      ...{ windSpeed: 2, totalSkyCover: 5, opaqueSkyCover: 4, ceilingHeight: 2000, precipitableWater: 10 },
      ...{ daysSinceSnowfall: 88, albedo: undefined, precipitation: 0, precipitationPeriod: 1 },
    });
  });

  test('is in the standard time of its site', () => {
    const startingAt = (calendar) => read(june, { calendar }, ['globalHorizontal']);
    expect(startingAt({ start: '2025-06-30T00:00:00' })).toMatchObject({ times: [23 * H, D], warnings: [] });
    const chicago = { start: '2025-06-30T00:00:00-05:00', timeZone: 'America/Chicago' };
    expect(startingAt(chicago)).toMatchObject({ times: [D, 25 * H], warnings: [] });
  });

  test('may have several records an hour, and real years', () => {
    const halves = weather(
      ['1999,1,1,1,30', '1999,1,1,1,60', '1999,1,1,2,30'].map((time) => [time, 0, 0]),
      2,
    );
    const options = { calendar: { start: '1998-12-31T00:00:00' }, typicalYear: false };
    expect(read(halves, options, ['globalHorizontal']).times).toEqual([D, D + 1800, D + H]);
  });

  test('tells of missing values, and never plays them', () => {
    const content = weather([1, 2, 3].map((hour) => [`1999,1,1,${hour},0`, hour === 2 ? 99.9 : hour, 0]));
    expect(eventsOf(content, 'dryBulb').flat()).toEqual([0, 1, H, 1, 3 * H, 3]);
    expect(read(content, {}, ['dryBulb']).warnings).toEqual([expect.stringContaining('data.csv:10: took "99.9"')]);
  });

  test('may have remarks in any code page', () => {
    const content = Buffer.from(june.replace('Nowhere', '\xcc\xee\xf1\xea\xe2\xe0'), 'latin1');
    expect(read(content, {}, ['dryBulb'])).toMatchObject({ times: [0, H, 2 * H], warnings: [] });
  });

  test('is refused if it is cut off', () => {
    expect(() => read(june.slice(0, -30))).toThrow('data.csv:10: the row has');
  });
});

test('a row may have up to 64 MiB', () => {
  const row = (megabytes) => [...readRecords([...Array(megabytes).fill('x'.repeat(1e6)), '\n'], ',')];
  expect(row(60)).toHaveLength(1);
  expect(() => row(70)).toThrow('longer than 64 MiB');
});

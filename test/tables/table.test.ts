import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import { Playback, openTable } from '../../src/tables/index.js';
import { readRecords } from '../../src/tables/records.js';

const folder = mkdtempSync(join(tmpdir(), 'simgate-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

function open(content, options = {}) {
  writeFileSync(join(folder, 'data.csv'), content);
  return openTable(join(folder, 'data.csv'), options);
}

/** Rows as [time, ...values], for the named columns or all. */
function read(content, options = {}, names?) {
  const table = open(content, options);
  const tracks = (names?.map(table.find) ?? table.columns).map((column) => ({ column, type: table.typeOf(column) }));
  return [...table.rows(tracks)].map(({ time, values }) => [time, ...values]);
}

const timesOf = (cells, options = {}, heading = 'time') =>
  read(`${heading};x\n${cells.map((cell) => `${cell};1\n`).join('')}`, options).map(([time]) => time);

describe('the same table, saved in many ways', () => {
  const clean = 'time,temp,power\n0,20.5,1200.5\n90,-3.25,15000\n';
  test.each(
    Object.entries({
      clean,
      'UTF-16 with tabs': iconv.encode(clean.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
      'old line ends and none at the end': clean.trim().replaceAll('\n', '\r'),
      'decimal commas': 'time;temp;power\n0;20,5;1200,5\n90;-3,25;15000\n',
      'quoted decimal commas': 'time,temp,power\n0,"20,5","1200,5"\n90,"-3,25",15000\n',
      'thousands points': 'time;temp;power\n0;20,5;1.200,5\n90;-3,25;15.000\n',
      'thousands commas': 'time,temp,power\n0,20.5,"1,200.5"\n90,(3.25),"15,000"\n',
      'thousands spaces': 'time;temp;power\n0;20,5;1\u00a0200,5\n90;−3,25;15\u202f000\n',
      'a sep= line': `sep=|\n${clean.replaceAll(',', '|')}`,
      'aligned with spaces': '  time   "temp"  power\n  0  20.5   1200.5 \n 90  -3.25  1.5D+04\n',
      'spaces around quotes': '"time", "temp" , "power"\n"0", "20.5", "1200.5"\n90, -3.25, 15000\n',
      'a title and details': `Site 4, west,,\nDate,2024-03-01\nTime,12:00\nRows,2\n\n${clean}`,
      'groups above and units below': ',Room,Grid\ntime,temp,power\nseconds,°C,1\n0,20.5,1200.5\n90,-3.25,15000\n',
      'a NumPy header': `# made by a script\n# ${clean}# end\n`,
      'empty rows and columns': 'TIME ,Temp,POWER,\n\n0,20.5,1200.5,\n  \n90,-3.25,15000,\n,,,\n',
      'time last, in minutes': 'power [W],temp (°C),Time [min]\n1200.5,20.5,0\n15000,-3.25,1.5\n',
      'a pandas index': ',time_ms,temp,power\n0,0,20.5,1200.5\n1,90000,-3.25,15000\n',
      'an unknown name over units': 'Laufzeit;temp;power\nmin;K;W\n0;20,5;1200,5\n1,5;-3,25;15000\n',
      'date and time apart': 'Datum;Uhrzeit;temp;power\n01.02.2024;23:59;20,5;1200,5\n02.02.2024;00:00:30;-3,25;15000',
      'the calendar in columns':
        'Year,Month,Day,Hour,Minute,Second,temp,power\n2024,2,29,23,59,0,20.5,1200.5\n2024,3,1,0,0,30,-3.25,15000',
      'a remark under the header': clean.replace('\n', '\n# time in s, temp in K\n'),
      'stamps beside an hour column':
        'hour,at,temp,power\n1,2024-01-01 01:00,20.5,1200.5\n1,2024-01-01 01:01:30,-3.25,15000',
    }),
  )('%s', (_, content) => {
    expect(read(content, {}, ['temp', 'power'])).toEqual([
      [0, 20.5, 1200.5],
      [90, -3.25, 15000],
    ]);
  });
});

describe('headings', () => {
  test('units are split off, and the names of FMI variables stay whole', () => {
    const header = 'time,T [degC],P(kW),u[1],"a[1,2]",der(x),In1(2),k (W/(m.K)),Air [C](Hourly),Q (kW),Q (kvar),\'=x,7';
    expect(open(`${header}\n0,1\n`).columns.map(({ name, unit }) => [name, unit])).toEqual([
      ['T', 'degC'],
      ['P', 'kW'],
      ['u[1]', undefined],
      ['a[1,2]', undefined],
      ['der(x)', undefined],
      ['In1(2)', undefined],
      ['k', 'W/(m.K)'],
      ['Air', 'C'],
      ['Q (kW)', 'kW'],
      ['Q (kvar)', 'kvar'],
      ['=x', undefined],
      ['7', undefined],
    ]);
  });

  test('letter case counts only where it tells columns apart', () => {
    const { find } = open('t,T,Ab,aB,Flow\n0,1,2,3,4\n');
    expect(['T', 'aB', 'ab', 'FLOW'].map((name) => find(name)?.index)).toEqual([1, 3, undefined, 4]);
  });
});

describe('times', () => {
  test.each([
    [['2024-02-28T23:00:00.1', '2024-03-01 00:00:00.3'], 90000.2],
    [['2024-10-27T02:30+02:00', '2024-10-27T02:15+01:00'], 2700],
    [['01/02/2024', '13/02/2024'], 12 * 86400],
    [['1/2/24 12:00 AM', '1/13/24 1:30 PM'], 11 * 86400 + 48600],
    [['31 Jan 2024', 'Feb 1, 2024 06:00'], 108000],
    [['20240131:2300', '20240201:0010'], 4200],
    [[' 01/31  23:00:00', ' 01/31  24:00:00'], 3600],
    [['2024年3月1日 00:00', '2024年3月2日 00:01'], 86460],
  ])('%j are %d s apart', (cells, seconds) => expect(timesOf(cells)).toEqual([0, seconds]));

  test('a date is joined with its hour, and found in any column', () => {
    expect(read('Date,Hour,x\n2024-01-01,1,5\n2024-01-01,24,6\n')).toEqual([
      [0, 5],
      [23 * 3600, 6],
    ]);
    expect(read('ID;MESS_DATUM\n433;2024010100\n433;2024010101\n')).toEqual([
      [0, 433],
      [3600, 433],
    ]);
  });

  test('times with no date count from 0', () => {
    expect(timesOf(['08:00', '32:15', '2 days 00:00:01'])).toEqual([28800, 116100, 172801]);
    expect(timesOf(['00:59.5', '01:00.0'])).toEqual([59.5, 60]);
    expect(timesOf(['10ms', '2', '1 min'])).toEqual([0.01, 2, 60]);
  });

  test('options give the unit, the origin and the order of dates', () => {
    expect(timesOf([1, 2], { timeUnit: 3600 })).toEqual([3600, 7200]);
    expect(timesOf([1700000000.1, 1700000000.4], { timeOrigin: 'first' })).toEqual([0, 0.3]);
    expect(timesOf([1704067260], { timeOrigin: '2024-01-01T00:00Z' })).toEqual([60]);
    expect(timesOf(['01/02/2024'], { dateOrder: 'mdy', timeOrigin: '2024-01-01' })).toEqual([86400]);
    expect(timesOf([45352, 45352.01041667], {}, 'Date')).toEqual([0, 900]);
  });
});

describe('values', () => {
  test('each column has the type of its cells', () => {
    const rows = 'TRUE,1 2.5,9223372036854775807,"""a\\nb""",none\n1,false,"[3, 4]",1,"two\nlines, ""quoted""",5" pipe';
    expect(read(`time,on,u,id,json,text\n0,${rows}`)).toEqual([
      [0, true, [1, 2.5], 9223372036854775807n, 'a\nb', 'none'],
      [1, false, [3, 4], 1, 'two\nlines, "quoted"', '5" pipe'],
    ]);
  });

  test('marks for no value are gaps', () => {
    const warnings = [];
    const values = (content, options) => read(content, options).map(([, value]) => value);
    expect(values('time,x\n0,n/a\n1,\n2,NaN\n3,-inf', { warn: (text) => warnings.push(text) })).toEqual([
      ...[undefined, undefined, undefined],
      -Infinity,
    ]);
    expect(warnings).toEqual([
      'data.csv:2: took "n/a" in column "x" as a gap, here and below (2 cells); missing: ["n/a"] confirms that',
    ]);
    expect(values('time,x\n0,-9999.0\n1,NaN', { missing: [-9999] })).toEqual([undefined, NaN]);
  });

  test('any cells survive quoting, however the text is cut', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a,"\n 1') });
    const rows = fc.array(fc.array(cell, { minLength: 2, maxLength: 3 }), { minLength: 1 });
    const property = fc.property(rows, fc.integer({ min: 1, max: 30 }), (rows, size) => {
      const quoted = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
      const text = rows.map((cells) => `${cells.map(quoted).join(',')}\n`).join('');
      const records = [...readRecords(text.match(new RegExp(`[^]{1,${size}}`, 'g')), ',')];
      expect(records.map((record) => record.cells)).toEqual(rows);
      const expected = parse(text, { relax_column_count: true, info: true });
      expect(records.map((record) => record.cells)).toEqual(expected.map(({ record }) => record));
      expect(records.slice(1).map(({ line }) => line - 1)).toEqual(expected.slice(0, -1).map(({ info }) => info.lines));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('what cannot be told is refused, with the line, the value and the fix', () => {
  test.each([
    ['time,x\n0,"1,234"', 'data.csv:2: in "1,234", the "," may mark decimals or thousands', 'option decimal'],
    ['time;x\n0;1\n1;1.234', 'data.csv:3: in "1.234"', 'option decimal'],
    ['time;x\n0;1.5\n1;2,5', 'data.csv:3: "2,5" has a decimal comma, but "1.5" on line 2', 'one way'],
    ['time,x\n01/01/2024,1\n01/02/2024,1', 'data.csv:3: in the date "01/02/2024"', 'dateOrder'],
    ['time,x\n0,1 234', 'data.csv:2: "1 234" may be one number or a list', 'type'],
    ['time,x\n0,1,5', 'data.csv:2: the row has 3 cells, but the header has 2', 'decimal comma'],
    ['time,x,s\n0,1,"a\nb"\n1,#DIV/0!', 'data.csv:4: "#DIV/0!" in column "x" is not of the type number', 'missing'],
    ['time,x\n2,1\n1,1', 'data.csv:3: the time "1" is before "2" on line 2', 'Sort'],
    ['time,x\nn/a,7\n1,1', 'data.csv:2: "n/a" in the time column "time" is not a time', 'timeColumn'],
    ['time,x\n#REF!,7\n1,1', 'data.csv:2: "#REF!" in the time column', 'timeColumn'],
    ['time,x\n0,1\nTotal,1', 'data.csv:3: "Total"', 'totals'],
    ['time,x\n0,1\n1,"a\n2,3\n', 'data.csv:3: a quote is opened but never closed', 'Close'],
    ['time,x\nQ1 2024,1', 'data.csv:2: "Q1 2024" in the time column', 'stamps such as'],
    ['0,1\n1,2\n', 'data.csv:1: expected a header', 'headerLine'],
    ['T [degC],x\n20,1', '"degC", which is no unit of time', 'timeColumn'],
    ['time,x,x\n0,1,2', 'two columns are named "x"', 'Rename'],
    [iconv.encode('time,Мощность\n0,1', 'windows-1251'), 'data.csv:1:', 'option encoding'],
  ])('%j', (content, message, hint) => {
    expect(() => read(content)).toThrow(
      expect.objectContaining({ message: expect.stringContaining(message), hint: expect.stringContaining(hint) }),
    );
  });

  test('files with nothing to play', () => {
    expect(() => read('')).toThrow('data.csv: the file is empty');
    expect(() => read('time,x\n')).toThrow('a header but no rows');
    expect(() => openTable(join(folder, 'absent.csv'))).toThrow('there is no file');
  });
});

describe('playback', () => {
  function play(content) {
    const table = open(content);
    const tracks = table.columns.map((column) => ({
      column,
      type: table.typeOf(column),
      interpolate: column.name !== 'held',
    }));
    return new Playback(table, tracks);
  }

  test('interpolates, holds, and jumps at a repeated time', () => {
    const playback = play('time,x,held,u\n0,0,1,0 2\n2,4,1,2 4\n4,8,1,\n4,0,1,\n6,2,2,\n');
    const at = (time) => [0, 1, 2].map((track) => playback.valueAt(track, time));
    expect(playback.advanceTo(0)).toBe(true);
    expect(at(0.5)).toEqual([1, 1, [0.5, 2.5]]);
    expect(playback.advanceTo(3)).toBe(false);
    expect([playback.nextTime, playback.slope(0), ...at(4)]).toEqual([4, 2, 8, 1, [2, 4]]);
    expect(playback.advanceTo(4)).toBe(true);
    expect(at(5)).toEqual([1, 1, [2, 4]]);
    playback.advanceTo(Infinity);
    expect([playback.nextTime, playback.slope(0), ...at(9)]).toEqual([Infinity, 0, 2, 2, [2, 4]]);
  });

  test.each([3, 1000, 1001, 20000])('interpolates across %d empty cells', (gap) => {
    const rows = Array.from({ length: gap + 1 }, (_, i) => `${i},${i % gap === 0 ? 2 * i : ''},0\n`);
    const playback = play(`time,x,held\n${rows.join('')}`);
    playback.advanceTo(2);
    expect(playback.valueAt(0, 2.5)).toBeCloseTo(5, 12);
  });
});

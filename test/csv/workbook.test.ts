import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { scratch, simulate } from '../support/simgate.js';

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const date = (serial) => ({ attributes: 's="1"', content: `<v>${serial}</v>` });
const clock = (days) => ({ attributes: 's="2"', content: `<v>${days}</v>` });

function cellXml(cell, reference) {
  if (cell === undefined) return '';
  if (typeof cell === 'string') return `<c r="${reference}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  const plain = { attributes: typeof cell === 'boolean' ? 't="b"' : '', content: `<v>${Number(cell)}</v>` };
  const { attributes, content } = typeof cell === 'object' ? cell : plain;
  return `<c r="${reference}" ${attributes}>${content}</c>`;
}

function workbook(sheets, properties = '') {
  const names = Object.keys(sheets);
  const each = (write) => names.map((name, i) => write(name, i + 1)).join('');
  const rowXml = (cells, i) =>
    `<row r="${i + 1}">${cells.map((cell, j) => cellXml(cell, 'ABCD'[j] + (i + 1))).join('')}</row>`;
  const files = {
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><workbookPr ${properties}/><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="s${n}" Type="${RELATION}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}<Relationship Id="t" Type="${RELATION}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><cellXfs>${[0, 22, 46].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
  };
  names.forEach((name, i) => {
    files[`xl/worksheets/sheet${i + 1}.xml`] =
      `<worksheet ${MAIN}><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)])));
}

function play(bytes, entry = {}, scenario = {}) {
  const models = { data: { plugin: 'csv', file: 'data.xlsx', ...entry } };
  return simulate({ stop: '2d', ...scenario, models }, { directory: scratch({ 'data.xlsx': bytes }), onWarning() {} });
}

test.each([false, true])('a sheet is read as its CSV would be (isolate: %s)', async (isolate) => {
  const rows = [
    ['Site 4, west'],
    [],
    ['Time', 'P [kW]', 'on', 'note'],
    [date(45464), 1.234, true, '1,5 m, "deep"'],
    [date(45464 + 1 / 96), undefined, false],
    [date(45464 + 7 / 24), 1e-7],
  ];
  const { of, summary } = await play(workbook({ Empty: [], Data: rows }), { isolate }, { start: '2024-06-20 23:00' });
  expect(of('data.P').flat()).toEqual([3600, 1.234, 8 * 3600, 1e-7]);
  expect(of('data.on').flat()).toEqual([3600, true, 4500, false]);
  expect(of('data.note').flat()).toEqual([3600, '1,5 m, "deep"']);
  expect(summary.warnings).toEqual([]);
});

test.each(['', 'date1904="1"'])('durations, and a date beside a time of day %s', async (properties) => {
  const durations = workbook({ A: [['time', 'x'], ...[0, 1 / 3, 1.5].map((days) => [clock(days), 1])] }, properties);
  expect((await play(durations)).of('data.x').map(([time]) => time)).toEqual([0, 8 * 3600, 36 * 3600]);
  const serial = properties ? 45464 - 1462 : 45464;
  const apart = workbook(
    {
      A: [
        ['Date', 'Time', 'x'],
        [date(serial), clock(0.25), 1],
      ],
    },
    properties,
  );
  expect((await play(apart, {}, { start: '2024-06-21' })).of('data.x')).toEqual([[6 * 3600, 1]]);
});

test('of several sheets, the option table chooses', async () => {
  const sheet = (value) => [
    ['time', 'x'],
    [0, value],
  ];
  const bytes = workbook({ Summer: sheet(1), Winter: sheet(2) });
  expect((await play(bytes)).summary.warnings[0].message).toContain('option table');
  for (const table of ['Winter', 2]) expect((await play(bytes, { table })).of('data.x')).toEqual([[0, 2]]);
  await expect(play(bytes, { table: 'Wintr' })).rejects.toMatchObject({ hint: expect.stringContaining('Winter') });
});

test.each([
  [{ attributes: 't="e"', content: '<f>1/0</f><v>#DIV/0!</v>' }, '#DIV/0!'],
  [{ attributes: '', content: '<f>B2*2</f><v></v>' }, '#UNCALCULATED!'],
])('a cell with no result is no gap: %j', async (cell, text) => {
  const bytes = workbook({
    A: [
      ['time', 'x'],
      [0, 1],
      [1, cell],
    ],
  });
  await expect(play(bytes)).rejects.toThrow(`data.xlsx:3: "${text}"`);
});

test('another archive, or half a workbook, is refused', async () => {
  const whole = workbook({ A: [['time', 'x']] });
  for (const bytes of [zipSync({ 'a.csv': strToU8('time,x') }), whole.subarray(0, 200)]) {
    await expect(play(bytes)).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining('.xlsx') });
  }
});

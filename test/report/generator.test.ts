import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeReport } from '../../src/results/report/index.js';
import { Trace, TracePool } from '../../src/results/report/traces.js';
import { cli, scratch } from '../support/simgate.js';
import { png, widthOf } from './png.js';
import { eventRow, EVENTS_HEADER, results } from './results.js';

/** The data in a report, with each trace as [style, time, value, time, value, ...] under its name. */
async function reportOf(folder) {
  const page = readFileSync(await writeReport(folder), 'utf8');
  const embedded = (id) => new RegExp(`id="${id}">(.*?)</script>`).exec(page)[1];
  const data = JSON.parse(embedded('data'));
  const block = new Float64Array(new Uint8Array(inflateSync(Buffer.from(embedded('points'), 'base64'))).buffer);
  const traces = data.plots.flatMap(({ name, style, traces }) =>
    traces.map(({ tag, offset, length, labels }) => {
      const valueAt = (i) => labels?.[block[offset + length + i]] ?? block[offset + length + i];
      return [name + tag, [style, ...Array.from({ length }, (_, i) => [block[offset + i], valueAt(i)]).flat()]];
    }),
  );
  return { ...data, traces: Object.fromEntries(traces) };
}

test('each kind of value in events.csv gets its kind of plot', async () => {
  const rows = [
    '0,0,m,x,1.5\n0,0,m,n,-Infinity\n0,0,m,on,true\n1,0,m,x,NaN\n1,0,m,u,"[1,2]"\n1,1,m,on,false',
    `2,0,m,job,"{""id"":1}"\n2,0,'=m,"a,b","""7"""\n3,0,m,many,"[${[...Array(13).keys()]}]"\n`,
  ];
  const ports = [
    ['m', 'x', { continuous: true }],
    ['m', 'n'],
    ['m', 'quiet'],
    ['=m', 'a,b'],
  ];
  const { traces, silent, notes } = await reportOf(results(EVENTS_HEADER + rows.join('\n'), ports));
  expect(traces).toEqual({
    'm.x': ['lines', 0, 1.5, 1, NaN],
    'm.n': ['steps', 0, -Infinity],
    'm.on': ['states', 0, 'true', 1, 'false'],
    'm.u[1]': ['steps', 1, 1],
    'm.u[2]': ['steps', 1, 2],
    'm.job.id': ['steps', 2, 1],
    '=m.a,b': ['states', 2, '"7"'],
    'm.manyhighest': ['steps', 3, 12],
    'm.manymean': ['steps', 3, 6],
    'm.manylowest': ['steps', 3, 0],
  });
  expect([silent, notes]).toEqual([['m.quiet'], []]);
});

test('in table.csv, a held value is not an event', async () => {
  const ports = [
    ['m', 'x', { continuous: true }],
    ['m', 'n'],
    ['m', 'u'],
  ];
  const { traces } = await reportOf(
    results('time,m.x,m.n,m.u\n0,1,,1 2\n1,1,5,1 2\n2,3,5,1 4\n', ports, { format: 'table' }),
  );
  expect(traces).toEqual({
    'm.x': ['lines', 0, 1, 1, 1, 2, 3],
    'm.n': ['steps', 1, 5],
    'm.u[1]': ['steps', 0, 1, 2, 1],
    'm.u[2]': ['steps', 0, 2, 2, 4],
  });
});

test('in table.csv, text may be bare and bytes are not numbers', async () => {
  const ports = [
    ['m', 'mode'],
    ['m', 'raw', { type: 'bytes' }],
  ];
  const { traces } = await reportOf(results('time,m.mode,m.raw\n0,warming up,1234\n', ports, { format: 'table' }));
  expect(traces).toEqual({ 'm.mode': ['states', 0, 'warming up'], 'm.raw': ['marks', 0, '1234'] });
});

test("a record's fields are plotted each by its kind, and text as states if it comes again", async () => {
  const rows = Array.from(
    { length: 30 },
    (_, i) => `${i},0,m,mode,"""state number ${i % 12} of twelve"""\n${i},0,m,note,"""n${i}"""\n`,
  );
  const record = '30,0,m,r,"{""p"":NaN,""in"":{""v"":[1,2],""ok"":true},""raw"":{""$bytes"":""AA==""}}"\n';
  const { traces } = await reportOf(results(EVENTS_HEADER + rows.join('') + record, []));
  expect(Object.fromEntries(Object.entries(traces).map(([name, trace]) => [name, trace.slice(0, 3)]))).toEqual({
    'm.mode': ['states', 0, '"state number 0 of twelve"'],
    'm.note': ['marks', 0, '"n0"'],
    'm.r.p': ['steps', 30, NaN],
    'm.r.in.v[1]': ['steps', 30, 1],
    'm.r.in.v[2]': ['steps', 30, 2],
    'm.r.in.ok': ['states', 30, 'true'],
    'm.r.raw': ['marks', 30, '{"$bytes":"AA=="}'],
  });
});

test.each([
  ['2,0,m,x,12', 'cut off'],
  ['2,0,m,x,"[1,', 'cut off'],
  ['2,0,"m\n', 'never closed'],
  ['2,0,m\n', 'line 3'],
])('a killed run that ends in %j is shown up to there', async (tail, note) => {
  const folder = results(`${EVENTS_HEADER}1,0,m,x,4\n${tail}`, [['m', 'x']], { status: 'running', timeReached: 0 });
  const { traces, notes, end } = await reportOf(folder);
  expect([traces, end, notes]).toEqual([{ 'm.x': ['steps', 1, 4] }, 1, [expect.stringContaining(note)]]);
});

test('files that are not those of a run are refused', async () => {
  await expect(writeReport(scratch())).rejects.toThrow('there is no');
  await expect(writeReport(scratch({ 'run.json': '{"status' }))).rejects.toThrow('cannot read');
  await expect(writeReport(results('', [], { models: 3 }))).rejects.toThrow('"models" is missing or wrong');
  await expect(writeReport(results('', [], { formatVersion: 99 }))).rejects.toThrow('format version 99');
  await expect(writeReport(results('time;x\n', []))).rejects.toThrow('events.csv:1: the header');
});

test('the command reports on a real run, with or without its rows', async () => {
  const cwd = scratch({ 'data.csv': 'time,x\n1,5\n' });
  writeFileSync(join(cwd, 'scenario.yaml'), 'stop: 2\nmodels: { m: { plugin: csv, file: data.csv } }');
  await cli(['run', 'scenario.yaml', '--out', 'out'], { cwd });
  expect(await cli(['report', 'out'], { cwd })).toMatchObject({ status: 0, stdout: 'out/report.html\n' });
  expect((await reportOf(join(cwd, 'out'))).traces).toEqual({ 'm.x': ['steps', 1, 5] });
  rmSync(join(cwd, 'out/events.csv'));
  expect((await reportOf(join(cwd, 'out'))).notes).toEqual(['There is no events.csv.']);
});

test('thinning keeps the first, last, lowest and highest value of every window', () => {
  const gap = fc.constantFrom(0, 1e-9, 0.1, 1, 300);
  const points = fc.array(fc.tuple(gap, fc.integer({ min: -99, max: 99 })), { minLength: 100, maxLength: 500 });
  const property = fc.property(points, (points) => {
    const trace = new Trace();
    let time = -50;
    const all = points.map(([gap, value]) => [(time += gap), value]);
    for (const [time, value] of all) {
      trace.add(time, value);
      if (trace.length > 60) trace.thinTo(40);
    }
    const kept = Array.from({ length: trace.length }, (_, i) => [trace.times[i], trace.values[i]]);
    const slotOf = ([time]) => Math.floor(time / trace.window);
    const outline = (points) =>
      [...new Set(all.map(slotOf))].map((slot) => {
        const values = points.filter((point) => slotOf(point) === slot).map(([, value]) => value);
        return [values[0], Math.min(...values), Math.max(...values), values.at(-1)];
      });
    expect(outline(kept)).toEqual(outline(all));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a busy port is thinned to the budget, and a quiet one beside it keeps every event', () => {
  const pool = new TracePool();
  const [busy, quiet] = [pool.create(), pool.create()];
  for (let i = 0; i < 2_500_000; i++) {
    pool.add(busy, i / 1000, i === 1_234_567 ? 50 : i === 77 ? NaN : Math.sin(i));
    if (i % 100 === 0) pool.add(quiet, i / 1000, i);
  }
  expect(busy.length + quiet.length).toBeLessThanOrEqual(1_000_000);
  expect(quiet.length).toBe(25_000);
  expect(busy.times[busy.values.indexOf(50)]).toBe(1234.567);
  expect(busy.values.includes(NaN)).toBe(true);
});

test.each(['events', 'table', 'parquet'])(
  'PNG files become pictures and records become tables, from %s',
  async (format) => {
    const cwd = scratch({
      's.yaml': 'stop: 5\nmodels:\n  m: { plugin: ts, module: m.mjs }',
      'm.mjs': `const files = ${JSON.stringify([1, 2, 3].map((width) => [...png(width)]))};
      const flows = [[{ to: 'a', lost: 0 }], [{ to: 'a', lost: 1 }, { to: 'b', delay: NaN }], []];
      let time = -1;
      export default class {
        init = () => ({ inputs: [], outputs: ['view', 'flows', 'cars', 'other'].map((name) => ({ name })) });
        getNextInternalEventTime = () => (time < 2 ? time + 1 : Infinity);
        processInternalEvent = () => void time++;
        processExternalEvent() {}
        getOutputEvent = (port) => ({
          view: new Uint8Array(files[time]),
          flows: flows[time],
          cars: { bus: { x: time, stops: ['p'] } },
          other: [{ x: 1 }, 2],
        })[port];
      }`,
    });
    expect(await cli(['run', 's.yaml', '--out', 'out', '--format', format], { cwd })).toMatchObject({ status: 0 });
    const { pictures, tables, silent } = await reportOf(join(cwd, 'out'));
    expect(pictures.map(({ name, times, pngs }) => [name, times, pngs.map(widthOf)])).toEqual([
      ['m.view', [0, 1, 2], [1, 2, 3]],
    ]);
    expect(tables).toMatchObject([
      {
        name: 'm.flows',
        time: 1,
        emptyAt: 2,
        columns: ['to', 'lost', 'delay'],
        rows: [
          ['a', 1, ''],
          ['b', '', 'NaN'],
        ],
      },
      { name: 'm.cars', time: 2, columns: ['x', 'stops'], rows: [['bus', 2, '["p"]']] },
    ]);
    expect(silent).toEqual([]);
  },
);

test('many or large pictures are thinned evenly, and long tables are cut', async () => {
  const rows = Array.from({ length: 1000 }, (_, i) => [
    eventRow(i, 'small', png(i + 1)),
    i < 30 ? eventRow(i, 'large', png(i + 1, 1 << 20)) : '',
  ]);
  const long = eventRow(999, 'stats', { flows: Array.from({ length: 5000 }, (_, id) => ({ id })), total: 1 });
  const { pictures, tables } = await reportOf(results(EVENTS_HEADER + rows.flat().join('') + long, []));
  const every = (step, last) => [...Array.from({ length: Math.ceil(last / step) }, (_, i) => i * step), last];
  expect(pictures.map(({ times, count }) => [times, count])).toEqual([
    [every(8, 999), 1000],
    [every(4, 29), 30],
  ]);
  for (const { times, pngs } of pictures) expect(pngs.map(widthOf)).toEqual(times.map((time) => time + 1));
  expect(tables.map(({ name, rows, rowCount }) => [name, rows.length, rowCount])).toEqual([
    ['m.stats.flows', 2000, 5000],
  ]);
});

test('statistics that come once are a table and no plots', async () => {
  const rows = eventRow(1, 'cars', { bus: { x: 1 } }) + eventRow(2, 'cars', { bus: { x: 2 } });
  const folder = results(EVENTS_HEADER + rows + eventRow(9, 'flows', { ab: { lost: 3 } }), []);
  const { traces, tables, silent } = await reportOf(folder);
  expect([Object.keys(traces), tables.map(({ name }) => name), silent]).toEqual([
    ['m.cars.bus.x'],
    ['m.cars', 'm.flows'],
    [],
  ]);
});

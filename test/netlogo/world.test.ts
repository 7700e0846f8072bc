import { unzlibSync } from 'fflate';
import { expect, test } from 'vitest';
import { describeWithNetLogo, runModel } from './support.js';

const FARM = `breed [ cows cow ] cows-own [ milk friend field ] patches-own [ grass ]
  to setup
    ask patches [ set grass pxcor ]
    create-cows 2 [ set heading 90 set color red set friend nobody set field patch 1 -1 ]
    ask cow 0 [ set friend cow 1 create-link-with cow 1 ]
    reset-ticks
  end
  to go ask cows [ forward 1 set milk milk + who ] tick end`;

/** The first pixel of a PNG file, which no filter changes. */
function firstPixel(file) {
  const png = Buffer.from(file);
  const parts = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  return [...unzlibSync(Buffer.concat(parts)).subarray(1, 4)];
}

describeWithNetLogo('the world', () => {
  test('has its breeds, patches and links as tables with no entry', async () => {
    const { values } = await runModel(FARM, {}, { stop: 2, record: ['m.cows', 'm.patches', 'm.links'] });
    expect(values('cows').at(-1)).toMatchObject([
      { who: 0, breed: 'cows', xcor: 2, color: 15, 'hidden?': false, milk: 0, friend: 1, field: [1, -1] },
      { who: 1, milk: 2, friend: 'nobody' },
    ]);
    expect(values('patches')[0]).toHaveLength(121);
    expect(values('patches')[0][1]).toMatchObject({ pxcor: -4, pycor: 5, grass: -4 });
    expect(values('links')[0]).toMatchObject([{ end1: 0, end2: 1 }]);
  });

  test('has tables of chosen agents and fields, in the shape of moving nodes too', async () => {
    const outputs = {
      rich: { agents: 'cows with [ milk > 1 ]', fields: ['who', 'milk'] },
      nodes: { agents: 'cows', name: 'word "cow" who', fields: { x: '10 * xcor ; metres', y: 'who' }, every: 2 },
    };
    const { values, of } = await runModel(FARM, { outputs });
    expect(values('rich')).toEqual([[], [], [{ who: 1, milk: 2 }], [{ who: 1, milk: 3 }]]);
    const at = (x) => ({ cow0: { x, y: 0 }, cow1: { x, y: 1 } });
    expect(of('m.nodes')).toEqual([0, 2, 3].map((time) => [time, at(10 * time)]));
  });

  test('is drawn at its size, as it is in each tick', async () => {
    const entry = { go: 'go ask patches [ set pcolor (list ticks 100 200) ]', parameters: { 'world-width': 21 } };
    const { values } = await runModel(FARM, entry, { stop: 2, record: ['m.view'] });
    expect(values('view').map(firstPixel)).toEqual([
      [0, 0, 0],
      [1, 100, 200],
      [2, 100, 200],
    ]);
    const header = Buffer.from(values('view')[0]);
    expect([header.readUInt32BE(16), header.readUInt32BE(20)]).toEqual([21 * 9, 11 * 9]);
  });
});

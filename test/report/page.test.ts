import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeReport } from '../../src/results/report/index.js';
import { lacks } from '../support/tools.js';
import { study } from '../sweep/support.js';
import { chromiumPath, launch } from './browser.js';
import { png } from './png.js';
import { eventRow, EVENTS_HEADER, results } from './results.js';

const link = (from, to, delay = 0) => ({ from: { model: from, port: 'out' }, to: { model: to, port: 'in' }, delay });

describe.skipIf(lacks(chromiumPath !== '', 'Chromium'))('the report in a browser', () => {
  let browser;
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser.close());

  /** Each test also fails on a script error or a request for any other file. */
  async function open(folder, write = writeReport) {
    const url = pathToFileURL(await write(folder)).href;
    const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } });
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on(
      'request',
      (request) => request.url() === url || request.url().startsWith('data:') || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    await page.waitForSelector('main');
    const texts = (selector) => page.locator(selector).allTextContents();
    const eventually = (selector) => expect.poll(() => texts(selector), { timeout: 60_000 });
    return { page, texts, eventually };
  }

  /** Moves the mouse to a share of a plot's width. */
  async function pointAt(page, share, plot = 0) {
    const box = await page.locator('.u-over').nth(plot).boundingBox();
    await page.mouse.move(box.x + share * box.width, box.y + box.height / 2, { steps: 2 });
  }

  async function drag(page, from, to, plot) {
    await pointAt(page, from, plot);
    await page.mouse.down();
    await pointAt(page, to, plot);
    await page.mouse.up();
  }

  test('all plots share the cursor and the zoom', async () => {
    const rows = Array.from({ length: 10 }, (_, i) => `${i},0,a,x,${i}\n${i},0,b,y,${-10 * i}\n`).join('');
    const { page, eventually } = await open(
      results(EVENTS_HEADER + rows, [
        ['a', 'x'],
        ['b', 'y'],
      ]),
    );
    await pointAt(page, 0.35);
    await eventually('.key output').toEqual(['3', '-30']);
    await drag(page, 0.25, 0.55, 1);
    await eventually('figure .remark').toEqual(['min 2 · max 5 · 10 values', 'min -50 · max -20 · 10 values']);
    await page.locator('.u-over').first().dblclick();
    await eventually('figure .remark').toEqual(['min 0 · max 9 · 10 values', 'min -90 · max 0 · 10 values']);
    await page.locator('.box', { hasText: 'b' }).last().click();
    await eventually('figure .name').toEqual(['b.y']);
  });

  test('a peak of one event in 200,000 is painted where it happened', async () => {
    const rows = Array.from({ length: 200_000 }, (_, i) => `${i / 20_000},0,a,x,${i === 140_001 ? 100 : i % 2}\n`);
    const { page, eventually } = await open(results(EVENTS_HEADER + rows.join(''), [['a', 'x']]));
    await eventually('figure .remark').toEqual(['min 0 · max 100 · 200,000 values']);
    const shares = await page.evaluate(() => {
      const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = document.querySelector('.u-over');
      const context = document.querySelector('figure canvas').getContext('2d');
      const { data } = context.getImageData(offsetLeft, offsetTop + offsetHeight / 5, offsetWidth, 1);
      const isBlue = (x) => data[4 * x + 2] - data[4 * x] > 100;
      return [...Array(offsetWidth).keys()].filter(isBlue).map((x) => x / offsetWidth);
    });
    expect([...new Set(shares.map((share) => share.toFixed(2)))]).toEqual(['0.70']);
  });

  test('names, values and messages stay text', async () => {
    const text = '</script><img src=x onerror=alert(1)><!--$&';
    const folder = results(
      `${EVENTS_HEADER}1,0,${text},__proto__,"""${text}"""\n`,
      [[text, '__proto__', { unit: text }]],
      {
        ...{ source: text, status: 'failed', error: text },
        warnings: [{ model: text, message: text }],
        links: [link(text, text)],
      },
    );
    const { page, texts, eventually } = await open(folder);
    await eventually('.key output').toEqual([`"${text}"`]);
    expect(await texts('#failure, #warnings li, figure .name')).toEqual([
      text,
      `${text}: ${text}`,
      `${text}.__proto__`,
    ]);
    expect(await page.locator('img').count()).toBe(0);
  });

  test('the diagram has each link, and the timings add up', async () => {
    const links = [link('plant', 'control'), link('control', 'plant', 0.2)];
    const { texts } = await open(
      results(
        EVENTS_HEADER,
        [
          ['plant', 'out'],
          ['control', 'out'],
        ],
        { links },
      ),
    );
    expect(await texts('.box .name, .arrow text')).toEqual(['out → in', 'out → in after 200 ms', 'plant', 'control']);
    expect(await texts('#timings td:nth-child(2)')).toEqual(['500 ms', '500 ms', '2 s', '1 s']);
  });

  test('thousands of models fold into few boxes, and only visible plots are drawn', async () => {
    const rooms = Array.from({ length: 3000 }, (_, i) => `room${i}`);
    const rows = rooms.map((room, i) => `1,0,${room},T,${i}\n`).join('');
    const ports = [...rooms.map((room) => [room, 'T']), ['grid', 'P']];
    const { page, texts, eventually } = await open(
      results(EVENTS_HEADER + rows, ports, { links: rooms.map((room) => link(room, 'grid')) }),
    );
    expect(await texts('.box text, .arrow text')).toEqual(['out → in ×3000', 'room#', '3000 × ts', 'grid', 'ts']);
    await page.waitForSelector('figure canvas');
    expect(await page.locator('figure canvas').count()).toBeLessThan(10);
    await page.getByLabel('Filter by name').fill('ROOM2999');
    await eventually('figure .name, .key').toEqual(['room2999.T', '2999']);
  });

  test("a sweep's runs share a plot, with their mean and spread", async () => {
    const { cwd, sweep } = study({
      'line.yaml': 'title: Two slopes\nstop: 4\nmodels:\n  m: { plugin: ts, module: line.mjs }\nrecord: [m.y]',
      'cases.csv': 'm.a,m.b,m.fault\n1,0,\n1,1,\n1,5,\n2,0,\n2,9,throw\n',
    });
    await sweep('--cases cases.csv --jobs 1 --report');
    const { page, texts, eventually } = await open(cwd, () => join(cwd, 'out/report.html'));
    expect([await page.title(), ...(await texts('.status'))]).toEqual([
      'Two slopes · simgate report',
      '4 done',
      '1 failed',
    ]);
    await page.getByLabel('Colour by').selectOption('Colour by m.a');
    await eventually('figure .key').toEqual(['1:6 (4 to 9)', '2:8']);
    await pointAt(page, 0.3);
    await eventually('figure .key').toEqual(['1:3 (1 to 6)', '2:2']);
    expect(await texts('#runs .failed .error')).toEqual([expect.stringContaining('it broke')]);
  });

  test('pictures follow their slider and the cursor, and tables sort and keep text as text', async () => {
    const rows = [0, 4, 8].map((time) => eventRow(time, 'view', png(time + 1)) + eventRow(time, 'x', time));
    const flows = eventRow(9, 'flows', [
      { '<i>': '<b>ten</b>', lost: 10 },
      { '<i>': 'nine', lost: 9 },
    ]);
    const { page, texts, eventually } = await open(results(EVENTS_HEADER + rows.join('') + flows, []));
    const width = () =>
      expect.poll(() => page.locator('img').evaluate((image) => image.naturalWidth), { timeout: 60_000 });
    await width().toBe(9);
    await page.getByLabel('Time of m.view').fill('0');
    await width().toBe(1);
    await page.locator('.u-over').first().scrollIntoViewIfNeeded();
    await pointAt(page, 0.5);
    await width().toBe(5);
    await eventually('.pictures output').toEqual(['at 4 s']);
    expect(await texts('.records th, .records td')).toEqual(['<i>', 'lost', '<b>ten</b>', '10', 'nine', '9']);
    await page.getByRole('button', { name: 'lost' }).click();
    expect(await texts('.records td.number')).toEqual(['9', '10']);
    await page.getByLabel('Filter by name').fill('view');
    await eventually('figure .name').toEqual(['m.view']);
  });

  test('a run that failed before it began says so', async () => {
    const { texts } = await open(results('', [], { status: 'failed', error: 'no such file', timeReached: 0 }));
    expect(await texts('.status, #failure, #results p')).toEqual(['Failed', 'no such file', 'Nothing was recorded.']);
  });
});

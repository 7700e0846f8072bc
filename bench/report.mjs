// How the report copes with a long run: node bench/report.mjs [EVENTS]. Needs Chromium on the PATH, or in CHROMIUM.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { run } from '../dist/index.js';

const PORTS = [...'abcdefghi', 'job'];
const steps = Math.round(Number(process.argv[2] ?? 1e7) / PORTS.length);
const peakOf = (port) => ({ step: Math.floor((steps * (port + 1)) / 11), value: 5 + port });

/** Nine noisy numbers, each with a peak of one event, and a record. */
class Noise {
  step = -1;
  init = () => ({ inputs: [], outputs: PORTS.map((name) => ({ name, continuous: name !== 'job' })) });
  getNextInternalEventTime = () => (this.step + 1) / 1000;
  processInternalEvent = () => this.step++;
  processExternalEvent() {}
  getOutputEvent(name) {
    const port = PORTS.indexOf(name);
    if (name === 'job') return { id: this.step };
    if (this.step === peakOf(port).step) return peakOf(port).value;
    return Math.sin((20 * this.step) / steps + port) + 0.3 * Math.sin(this.step ** 2 + port);
  }
}

function generate(out) {
  const usage = 'data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))';
  const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  const output = execFileSync(process.execPath, ['--import', usage, cli, 'report', out], { encoding: 'utf8' });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output.split('\n')[1]);
  const megabytes = (name) => (statSync(join(out, name)).size / 1e6).toFixed(0);
  console.log(`events.csv ${megabytes('events.csv')} MB, report.html ${megabytes('report.html')} MB`);
  console.log(
    `generation: ${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU, ${(maxRSS / 1024).toFixed(0)} MiB`,
  );
}

async function view(out) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 2400 } });
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    const busy = async () => {
      await page.evaluate('new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))');
      const { metrics } = await session.send('Performance.getMetrics');
      return 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
    };
    await page.goto(pathToFileURL(join(out, 'report.html')).href, { timeout: 0 });
    await page
      .locator('figure canvas')
      .nth(PORTS.length - 1)
      .waitFor({ timeout: 0 });
    console.log(`opening: ${(await busy()).toFixed(0)} ms of the page's thread`);

    const remarks = await page.locator('figure.lines .remark').allTextContents();
    const kept = remarks.filter((remark, port) => remark.includes(`max ${peakOf(port).value} `));
    console.log(`peaks kept: ${kept.length} of ${remarks.length}`);

    const zooms = [];
    for (const label of [...Array(8).fill('Zoom in'), ...Array(8).fill('Zoom out')]) {
      const before = await busy();
      await page.getByLabel(label).dispatchEvent('click');
      zooms.push((await busy()) - before);
    }
    zooms.sort((a, b) => a - b);
    console.log(
      `zooming all ${PORTS.length} plots: median ${zooms[8].toFixed(0)} ms, worst ${zooms[15].toFixed(0)} ms`,
    );
  } finally {
    await browser.close();
  }
}

const out = mkdtempSync(join(tmpdir(), 'simgate-bench-'));
try {
  const { counts } = await run({ stop: (steps - 1) / 1000, models: { noise: { plugin: Noise } } }, { out });
  console.log(`${counts.recordedEvents} events`);
  generate(out);
  await view(out);
} finally {
  rmSync(out, { recursive: true });
}

import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { open } from 'simgate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { chromiumPath, launch } from '../report/browser.js';
import { sources } from '../support/models.js';
import { patiently } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';
import { Adder, opened } from './support.js';

const scenario = { stop: 100, models: { '<b>sum': { plugin: Adder } } };

async function watched() {
  let address;
  const onLog = (line) => (address = /^live view: (.*)/.exec(line)?.[1]);
  const { simulation } = await opened(scenario, { live: true, inputs: ['<b>sum.in'], onLog });
  return { simulation, address, port: Number(new URL(address).port) };
}

const statusOf = (port, options) =>
  new Promise((resolve, reject) => {
    const onResponse = (response) => resolve(response.destroy().statusCode);
    request({ host: '127.0.0.1', port, agent: false, ...options }, onResponse)
      .on('error', reject)
      .end();
  });

describe('the live server', () => {
  it('listens on loopback only, serves nothing but the run, and ends with it', async () => {
    const { simulation, port } = await watched();
    const hexPort = port.toString(16).toUpperCase().padStart(4, '0');
    const listening = [...readFileSync('/proc/net/tcp', 'utf8').matchAll(new RegExp(`(\\w+):${hexPort} \\S+ 0A`, 'g'))];
    expect(listening.map(([, address]) => address)).toEqual(['0100007F']);

    for (const path of ['/', '/page.js', '/page.css', '/updates']) {
      expect(await statusOf(port, { path, headers: { host: `localhost:${port}` } })).toBe(200);
      for (const host of [`example.com:${port}`, '127.0.0.1.example.com', 'example.com#localhost'])
        expect(await statusOf(port, { path, headers: { host } })).toBe(403);
    }
    for (const path of ['/package.json', '/../package.json', '/%2e%2e/cli.js', '/run.json', '//'])
      expect(await statusOf(port, { path })).toBe(404);
    expect(await statusOf(port, { method: 'POST' })).toBe(405);
    await simulation.close();
    await expect(statusOf(port, {})).rejects.toThrow('ECONNREFUSED');
  });

  it('refuses a port that is taken, or is none', async () => {
    const { port } = await watched();
    await expect(open(scenario, { live: port })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(/already in use/),
    });
    await expect(open(scenario, { live: 70_000 })).rejects.toThrow('up to 65535');
  });
});

describe.skipIf(!chromiumPath)('the live page', () => {
  async function visit(address) {
    const browser = await launch();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => request.url().startsWith(address) || problems.push(request.url()));
    await page.goto(address);
    const shows = (selector) => expect.poll(() => page.locator(selector).first().textContent(), patiently);
    return { page, problems, shows };
  }

  it('follows the run, keeps a zoom, and shows how the run ended', async () => {
    const { simulation, address } = await watched();
    const { page, problems, shows } = await visit(address);
    await shows('.status').toBe('Running');
    simulation.send('<b>sum.in', 2);
    await simulation.advanceTo(40);
    await shows('header').toContain('0 to 40 s of 100 s');
    await shows('#position').toBe('0 s to 40 s');
    await shows('figcaption .name').toBe('<b>sum.total');
    await page.locator('figure canvas').first().hover({ force: true });
    // Halfway, 20 steps have each added 2. The plot's axis takes some of its width.
    await shows('figcaption output').toMatch(/^(3[2-8]|40)$/);
    await page.mouse.move(0, 0);

    await page.getByRole('button', { name: 'Zoom in' }).click();
    await simulation.advanceTo(100);
    await simulation.close();
    await shows('.status').toBe('Done');
    await shows('#connection').toContain('The run has ended');
    await shows('#position').toBe('10 s to 30 s');
    await page.getByRole('button', { name: 'Follow the run' }).click();
    await shows('#position').toBe('0 s to 100 s');
    expect(await page.locator('figure').count()).toBe(1);
    expect(problems).toEqual([]);
  });

  it('is offered by the command line, even with --quiet, and shows an interruption', async () => {
    const cwd = scratch({ ...sources, 's.yaml': 'stop: 1d\nmodels: { t: { plugin: ts, module: ticker.ts } }' });
    const running = cli(['run', '--live', 's.yaml', '--realtime', '10', '--quiet'], { cwd });
    onTestFinished(() => void running.child.kill('SIGKILL'));
    await expect.poll(() => running.output.stderr, patiently).toMatch(/^live view: http:\/\/127\.0\.0\.1:\d+\/\n/);
    const { page, shows } = await visit(/http\S+/.exec(running.output.stderr)[0]);
    await shows('figcaption .name').toBe('t.out');
    await shows('header').not.toBe(await page.locator('header').textContent());
    running.child.kill('SIGINT');
    await shows('.status').toBe('Interrupted');
    expect((await running).status).toBe(130);
  });
});

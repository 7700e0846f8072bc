// Slow, and it needs PyPI and the npm registry: run `npm run test:package`. The wheel is built from the last commit.
import { execFile } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { builtFmu } from '../support/fmus.js';
import { scratch } from '../support/simgate.js';
import { python, root } from '../support/tools.js';

const home = mkdtempSync(join(tmpdir(), 'simgate wheel '));
const bin = join(home, 'venv/bin');
const execute = promisify(execFile);

/** Only the environment's own programs are on the PATH, so there is no Node and no compiler. */
const asUser = (cwd, program, ...words) => execute(program, words, { cwd, env: { PATH: bin, HOME: home } });

beforeAll(async () => {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_|VITEST)/.test(name)));
  await execute(python, ['-m', 'pip', 'wheel', '--no-deps', '-w', home, `git+file://${root}`], { env });
  const wheel = join(home, readdirSync(home)[0]);
  await execute(python, ['-m', 'venv', join(home, 'venv')]);
  const words = ['install', '--no-compile', '--only-binary', ':all:', wheel, 'matplotlib'];
  await execute(join(bin, 'pip'), words, { env: { ...env, PATH: bin } });
}, 1_200_000);

afterAll(() => rmSync(home, { recursive: true, force: true }));

test('an FMU with a Python controller is run, stepped and swept', async () => {
  const cwd = scratch({
    'control.py': `import simgate
class Control(simgate.Stepped):
    period = 1
    wait_for_inputs = True
    inputs = {"q": 0.0}
    outputs = ["open"]
    limit = 3.0
    def step(self, time, inputs): return {"open": inputs["q"] > self.limit}
`,
    'tank.yaml': `stop: 10
models:
  tank: { plugin: fmu, file: tank.fmu, step: 0.5 }
  control: { plugin: python, module: control.py }
links: [{ from: tank.q, to: control.q }, { from: control.open, to: tank.valve }]
record: [tank.q]
`,
    'study.py': `import json, shutil, simgate
assert not any(map(shutil.which, ["node", "cc", "c++", "make"]))
whole = simgate.run("tank.yaml")
with simgate.open("tank.yaml") as simulation:
    simulation.advance(2)
    stepped = simulation.get("tank.q")
    simulation.advance_to(10)
assert simulation.result.table.equals(whole.table)
runs = simgate.sweep("tank.yaml", vary={"control.limit": [6, 2.5]}, jobs=2)
print(json.dumps([whole.table["tank.q"].iloc[-1], stepped, *runs["tank.q"]]))
`,
  });
  copyFileSync(builtFmu('examples/barrel-factory/tank.fmu'), join(cwd, 'tank.fmu'));
  const { stdout, stderr } = await asUser(cwd, 'python', 'study.py');
  // The valve shuts at the first whole second at which the level is below the limit.
  const level = (time) => expect.closeTo((7 + 0.025 / 0.3) * Math.exp(-0.3 * time) - 0.025 / 0.3, 4);
  expect(JSON.parse(stdout)).toEqual([3, 2, 1, 4].map(level));
  expect(stderr).toBe('');
});

test('the command runs a TypeScript model', async () => {
  const cwd = scratch();
  await asUser(cwd, 'simgate', 'new', 'ts', '.');
  expect((await asUser(cwd, 'simgate', 'run', 'scenario.yaml', '--isolate')).stdout).toContain(',42\n');
});

test('the tutorial prints what it says', async () => {
  const cwd = scratch();
  const page = readFileSync(`${root}docs/tutorial.md`, 'utf8');
  const code = { python: '', sh: '', text: '', console: '' };
  for (const [, file, language, text] of page.matchAll(/(?:Save this as `(.*)`:\n\n)?```(\w+)\n([^]*?)```/g)) {
    if (file) writeFileSync(join(cwd, file), text);
    else code[language] += text;
  }
  const { stdout, stderr } = await asUser(cwd, 'python', '-c', code.python);
  expect(stdout).toBe(code.text);
  expect(stderr + (await asUser(cwd, '/bin/sh', '-ec', code.sh)).stderr).not.toMatch(/warning:/i);
  const files = ['house.png', 'out/table.csv', 'out/report.html', 'sweep/runs.csv', 'sweep/report.html'];
  expect(files.filter((file) => !existsSync(join(cwd, file)))).toEqual([]);
  // Where the heat equals the loss.
  const settled = (gain) => (1000 * gain * 20 + 100 * 5) / (1000 * gain + 100);
  expect(stdout.match(/[\d.]+/g).map(Number)).toEqual([1, 0.5, 1, 2, 2].map((gain) => expect.closeTo(settled(gain))));
});

// The wheel holds the files of the npm package, so this covers both.
test('the links of the installed pages lead to installed files', async () => {
  const { stdout } = await asUser(home, 'python', '-c', 'import simgate; print(simgate.__file__)');
  const runtime = join(dirname(stdout), 'runtime');
  const pages = ['README.md', ...readdirSync(join(runtime, 'docs')).map((name) => `docs/${name}`)];
  const links = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) => {
      const targets = readFileSync(join(runtime, page), 'utf8').matchAll(/\]\((?!\w+:)([\w./-]+)(#[\w-]*)?\)/g);
      return [...targets].map(([, target]) => join(dirname(page), target));
    });
  expect(links).toContain('examples/simpy-charging');
  expect(links.filter((link) => !existsSync(join(runtime, link)))).toEqual([]);
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { atomic } from 'simgate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root, toolsPython } from '../support/tools.js';

const fixtures = join(root, 'test/tools/sumo');
const read = (name) => readFileSync(join(fixtures, name), 'utf8');
const TOWN = Object.fromEntries(
  readdirSync(fixtures)
    .filter((name) => /\.(xml|sumocfg)$/.test(name))
    .map((name) => [name, read(name)]),
);
const configured = (options) => ({ 'town.sumocfg': TOWN['town.sumocfg'].replace('</time>', `${options}</time>`) });

/** Runs the town as the model `town`. `inputs` are [time, port, value]. */
async function runTown(entry, { inputs = [], files = {}, record = ['vehicles'], ...scenario } = {}) {
  const directory = scratch({ ...TOWN, ...files });
  const ports = [...new Set(inputs.map(([, port]) => port))];
  const events = inputs.map(([at, port, value]) => ({ at, port: `p${ports.indexOf(port)}`, value }));
  const models = {
    town: { plugin: 'sumo', file: 'town.sumocfg', python: toolsPython, ...entry },
    ...(events.length > 0 && { source: { plugin: 'schedule', events } }),
  };
  const links = ports.map((port, i) => ({ from: `source.p${i}`, to: `town.${port}` }));
  const warnings = [];
  const { of } = await simulate(
    { stop: 20, models, links, record: record.map((port) => `town.${port}`), ...scenario },
    { directory, onWarning: ({ message }) => warnings.push(message) },
  );
  return { of: (port) => of(`town.${port}`), warnings, directory };
}

const ORDERS = [
  [10, 'vehicle.car.1.speed', 5],
  [15.2, 'routes', { 'car.2': ['approach', 'bypass', 'exit'] }],
  [20, 'speeds', { 'car.1': -1 }],
  [25, 'add', { id: 'bus', route: 'detour', departSpeed: 3 }],
  [30, 'edge.main.1#0.maxSpeed', 10],
  [35, 'add', [{ id: 'van', from: 'approach', to: 'exit' }]],
  [40, 'remove', 'car.5'],
  [50, 'trafficlight.merge.program', 0],
  [100, 'trafficlight.merge.state', 'rr'],
  [110, 'trafficlight.merge.program', 'quick'],
];

describe.skipIf(lacks(hasPythonPackage('libsumo', toolsPython), 'libsumo'))('plugin: sumo', () => {
  test('a run equals a plain TraCI script, also with seldom outputs and with files as Windows saves them', async () => {
    const file = join(scratch(), 'plain.json');
    execFileSync(toolsPython, [join(fixtures, 'plain.py'), join(fixtures, 'town.sumocfg'), file], { stdio: 'pipe' });
    const { 'inductionloop.gate.passed': passed, ...plain } = JSON.parse(readFileSync(file, 'utf8'));
    const scenario = { stop: 150, inputs: ORDERS, record: [...Object.keys(plain), 'inductionloop.gate.passed'] };
    const valuesOf = (run, port) =>
      run
        .of(port)
        .map(([time, value]) => [
          time,
          port === 'vehicles'
            ? Object.fromEntries(Object.entries(value).map(([name, { x, y, speed }]) => [name, [x, y, speed]]))
            : value,
        ]);

    const run = await runTown({ seed: 7 }, scenario);
    expect(Object.keys(plain)).toHaveLength(6);
    for (const port of Object.keys(plain)) expect(valuesOf(run, port), port).toEqual(plain[port]);
    expect(run.of('inductionloop.gate.passed').at(-1)).toEqual(passed.at(-1));
    expect(run.warnings).toEqual([]);

    const files = Object.fromEntries(
      Object.entries(TOWN).map(([name, text]) => [`ma cité/${name}`, `\uFEFF${text.replaceAll('\n', '\r\n')}`]),
    );
    const entry = { file: 'ma cité/town.sumocfg', parameters: { seed: 7 }, period: 30, timeUnit: 'min' };
    const seldom = await runTown(entry, { ...scenario, files });
    expect(valuesOf(seldom, 'vehicles')).toEqual(plain.vehicles.filter(([time]) => time % 30 === 0));
    expect(seldom.of('arrived').flatMap(([, names]) => names)).toEqual(plain.arrived.flatMap(([, names]) => names));
    expect(seldom.of('inductionloop.gate.passed').at(-1)).toEqual(passed.at(-1));
  });

  test('takes a signal program as a list of phases', async () => {
    const program = [
      { state: 'Gr', duration: 2 },
      { state: 'rG', duration: 3 },
    ];
    const run = await runTown(
      { period: 1 },
      {
        stop: 12,
        inputs: [
          [1, 'trafficlight.merge.program', program],
          [1, 'vehicle.car.0.speed', 10],
        ],
        record: ['trafficlight.merge.state', 'edge.approach.occupancy', 'vehicle.car.0.speed'],
      },
    );
    const states = run.of('trafficlight.merge.state').map(([, state]) => state);
    expect(states.slice(2).join(' ')).toBe('Gr Gr rG rG rG Gr Gr rG rG rG Gr');
    expect(run.of('vehicle.car.0.speed').at(-1)).toEqual([12, 10]);
    // Two cars of 5 m on 500 m.
    expect(run.of('edge.approach.occupancy').at(-1)[1]).toBeCloseTo(2, 9);
  });

  test('converts units, and has every output that the manual lists', async () => {
    const ids = { inductionloop: 'gate', lanearea: 'queue', multientryexit: 'zone', trafficlight: 'merge' };
    Object.assign(ids, { edge: 'approach', lane: 'approach_0', vehicle: 'car.0' });
    const quoted = (cell = '') => [...cell.matchAll(/`(\w+)`/g)].map(([, name]) => name);
    const record = readFileSync(join(root, 'docs/sumo.md'), 'utf8')
      .split('\n')
      .map((line) => line.split('|'))
      .flatMap(([, domains, outputs]) =>
        quoted(domains)
          .filter((domain) => domain in ids)
          .flatMap((domain) => quoted(outputs).map((name) => `town.${domain}.${ids[domain]}.${name}`)),
      );
    const kmh = { type: 'number', unit: 'km/h' };
    const models = {
      town: { plugin: 'sumo', file: 'town.sumocfg', python: toolsPython },
      limit: {
        plugin: atomic({
          outputs: { speed: kmh },
          state: { isDue: true },
          timeAdvance: ({ isDue }) => (isDue ? 1 : Infinity),
          output: (_, { emit }) => emit('speed', 36),
          internal: (state) => void (state.isDue = false),
        }),
      },
    };
    const links = [{ from: 'limit.speed', to: 'town.vehicle.car.0.speed' }];
    const { of } = await simulate({ stop: 85, models, links, record }, { directory: scratch(TOWN) });
    expect(record.length).toBeGreaterThan(50);
    expect(record.filter((name) => of(name).length === 0)).toEqual([]);
    expect(of('town.vehicle.car.0.speed').find(([time]) => time === 20)[1]).toBeCloseTo(10, 9);
    for (const name of ['occupancy', 'co2', 'speed']) {
      expect(of(`town.lane.approach_0.${name}`)[40][1]).toBeCloseTo(of(`town.edge.approach.${name}`)[40][1], 6);
    }
  });

  test("shares the scenario's clock, whichever begins first", async () => {
    const late = await runTown({ parameters: { begin: 18 } });
    expect(late.of('vehicles').map(([time]) => time)).toEqual([18, 18.5, 19, 19.5, 20]);
    const warm = await runTown({}, { start: 19, record: ['running'] });
    expect(warm.of('running')[0]).toEqual([19, 4]);
  });

  test("follows the scenario's seed, or tells why not", async () => {
    const last = async (seed, entry, options = '') => {
      const { of, warnings } = await runTown(entry, { seed, files: configured(options) });
      return [of('vehicles').at(-1), warnings];
    };
    const [first] = await last(1, {});
    expect((await last(2, {}))[0]).not.toEqual(first);
    expect(await last(1, { seed: 'scenario' }, '<seed value="5"/>')).toEqual([first, []]);
    expect(await last(1, {}, '<random value="true"/>')).toEqual([first, [expect.stringContaining('from the clock')]]);
    const [five] = await last(1, { seed: 5 });
    expect(await last(1, {}, '<seed value="5"/>')).toEqual([five, [expect.stringContaining('its own seed')]]);
  });

  test('tells of absent vehicles and of an end that it passes', async () => {
    const inputs = [[3, 'speeds', { ghost: 1, 'car.0': 1 }]];
    const { warnings } = await runTown(
      {},
      { inputs, record: ['vehicle.cra.speed'], files: configured('<end value="9"/>') },
    );
    expect(warnings).toEqual(
      [/past its end at 9 s/, /inputs dropped.*: 1, for ghost/, /not on the road.*: cra/].map((one) =>
        expect.stringMatching(one),
      ),
    );
  });

  test('fetches no schema, even if the file asks for that', async () => {
    const requests = [];
    const server = createServer((request, response) => (requests.push(request.url), response.end()));
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    onTestFinished(() => void server.close());
    const schema = `xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://127.0.0.1:${server.address().port}/xsd/routes_file.xsd"`;
    const files = {
      ...configured('<xml-validation value="always"/><xml-validation.routes value="always"/>'),
      'cars.rou.xml': TOWN['cars.rou.xml'].replace('<routes>', `<routes ${schema}>`),
    };
    const { of } = await runTown({}, { files, record: ['running'] });
    expect([of('running').at(-1), requests]).toEqual([[20, 4], []]);
  });

  test.each([
    ['parameters: { step-lenght: 1 }', {}, /:7.*step-lenght/],
    ['period: 0.7', {}, /:7.*no multiple of SUMO's step of 0.5 s/],
    ['parameters: { begin: 100 }', {}, /begins at 100 s.*start: 100/s],
    ['seed: 1\nrecord: [town.edge.aproach.speed]', {}, /no edge "aproach".*Did you mean "approach"/s],
    ['seed: 1', { 'cars.rou.xml': '<routes><route id="r" edges="nowhere"/></routes>' }, /:5.*edge 'nowhere'/],
    ['seed: 1', { 'town.sumocfg': '<configuration>' }, /:5.*not well-formed/],
  ])('refuses %j', async (line, files, message) => {
    const scenario = `stop: 9\nmodels:\n  town:\n    plugin: sumo\n    file: town.sumocfg\n    python: ${toolsPython}\n    ${line}`;
    const { status, stderr } = await cli(['run', 's.yaml'], {
      cwd: scratch({ ...TOWN, ...files, 's.yaml': scenario }),
    });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  test.each([
    ['trafficlight.merge.state', 'G', /expected 2 letters/],
    ['routes', { 'car.0': ['exit'] }, /input "routes".*car\.0/],
    ['add', { route: 'straight', colour: 'red' }, /no field "colour"/],
  ])('fails on %s %j', async (port, value, message) => {
    await expect(runTown({}, { inputs: [[2, port, value]] })).rejects.toThrow(message);
  });
});

test('an interpreter without SUMO is told how to get it', async () => {
  await expect(runTown({ python })).rejects.toMatchObject({ hint: expect.stringContaining('pip install libsumo') });
});

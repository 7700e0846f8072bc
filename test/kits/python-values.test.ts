import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readResults } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python } from '../support/tools.js';

/** At time 1 it emits an expression of its parameters `p`, its last input `x` and its context `c`. */
const model = (expression, type) => `import copy, dataclasses, math, pickle, simgate, typing
@dataclasses.dataclass
class Settings:
    count: int
    levels: typing.Optional[list[float]]
class Model(simgate.Plugin):
    def init(self, context):
        self.context, self.due, self.x = context, 1, None
        return simgate.Description([simgate.Port("in", ${type ? `"${type}"` : 'None'})], ["out"])
    def get_next_internal_event_time(self):
        return self.due
    def process_external_event(self, value, time, port):
        self.x = value
    def process_internal_event(self, time):
        self.due, c, p, x = math.inf, self.context, dict(self.context.parameters), self.x
        self.emit("out", ${expression})
simgate.serve(Model())
`;

async function evaluate(expression, { type, input = 0, parameters = '{}', flags = [] }) {
  const cwd = scratch({
    'm.py': model(expression, type),
    's.yaml': `stop: &stop 2.0
models:
  s: { plugin: schedule, host: a, events: [{ at: 0, port: out, value: ${input} }] }
  m: { plugin: process, host: b, command: ['${python}', m.py], parameters: ${parameters} }
links: [{ from: s.out, to: m.in }]
record: [m.out]`,
  });
  const { status, stderr } = await cli(['run', 's.yaml', '--quiet', '--out', 'out', ...flags], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const [row] = readResults(join(cwd, 'out')).rows;
  return row.replace(/^1,0,m,out,"?|"$/g, '').replaceAll('""', '"');
}

const PLACEMENTS = [[[]], [['--isolate']], [['--workers', '2']]];

describe.skipIf(lacks(hasPythonPackage('google.protobuf'), "Python's protobuf"))('what Python gets', () => {
  test.each(PLACEMENTS)('a parameter is a float or an int as it was written %j', async (flags) => {
    const parameters = '{ a: 20.0, b: 20, c: 1e3, d: [1.0, 1], e: { f: -2. }, g: *stop }';
    const expression = '[isinstance(v, float) for v in (p["a"], p["b"], p["c"], *p["d"], p["e"]["f"], p["g"])]';
    expect(await evaluate(expression, { parameters, flags })).toBe('[true,false,true,true,false,true,true]');
  });

  test('so is one from --set', async () => {
    const flags = ['--set', 'm.a=20.0', '--set', 'm.b=20', '--set', 'm.c=[1.0]'];
    const expression = '[isinstance(v, float) for v in (p["a"], p["b"], p["c"][0])]';
    expect(await evaluate(expression, { parameters: '{ b: 1.0 }', flags })).toBe('[true,false,true]');
  });

  test('a dataclass gets the types that it declares', async () => {
    const expression = '[type(c.read(Settings).count) is int, isinstance(c.read(Settings).levels[0], float)]';
    expect(await evaluate(expression, { parameters: '{ count: 3.0, levels: [20] }' })).toBe('[true,true]');
  });

  test.each([
    ['number', true],
    ['signal', true],
    [undefined, false],
  ])('a whole number on a port of type %s is a float: %s', async (type, isFloat) => {
    expect(await evaluate('isinstance(x, float)', { type, input: 20 })).toBe(String(isFloat));
  });

  test('such a float counts, indexes and prints as the int does', async () => {
    const uses = `lambda n: repr([list(range(n - 1)), "abcdefgh"[2 * n % 4 : -n], [0] * n, {3: "a"}[n], f"bus{n}",
      f"{n:02d} {n:.1f}", "%d %s" % (n, n), n // 2, n / 2, n + 0.5, 0.5 * n, 2**n, n**-1, n**40, 1 << n, n & 1, abs(-n),
      divmod(7, n), pow(n, 2, 5), n.bit_length(), round(n), sum([n, n]), copy.deepcopy(n), pickle.loads(pickle.dumps(n))])`;
    const [float, int] = JSON.parse(await evaluate(`list(map(${uses}, [x, 3]))`, { type: 'number', input: 3 }));
    expect(float).toBe(int);
  });

  test.skipIf(lacks(hasPythonPackage('numpy'), 'NumPy'))('an array made from it holds fractions', async () => {
    const expression = `[(a := (np := __import__("numpy")).full(n, v), a.fill(a[n - 1] + 0.5), a)[2]
      for n in [x // 10] for v in (x, p["T"], x + 1)]`;
    expect(await evaluate(expression, { type: 'number', input: 20, parameters: '{ T: 20.0 }' })).toBe(
      '[[20.5,20.5],[20.5,20.5],[21.5,21.5]]',
    );
  });

  test.each(PLACEMENTS)('fields that are named by numbers keep their order %j', async (flags) => {
    const record = '{ 12: 1, x: { 2: 0, 1: 0 }, 3: 2, 7: 3 }';
    const json = '{"12":1,"x":{"2":0,"1":0},"3":2,"7":3}';
    expect(await evaluate('[list(x), x, p["r"]]', { input: record, parameters: `{ r: ${record} }`, flags })).toBe(
      `[["12","x","3","7"],${json},${json}]`,
    );
  });
});

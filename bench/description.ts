// node --expose-gc --import jiti/register bench/description.ts: how reading a model description grows with its size.
import { parseDescription } from '../src/fmi/description/parse.js';

/** A quarter are states, a quarter their derivatives with three dependencies each, and half are aliases. */
function describeModel(variables: number): Buffer {
  const groups = Array.from({ length: variables / 4 }, (_, i) => i);
  const variable = (name: string, reference: number, more = ''): string =>
    `<ScalarVariable name="${name}" valueReference="${reference}" description="Of ${name}"><Real unit="K" ${more}/></ScalarVariable>`;
  const declarations = groups.flatMap((i) => [
    variable(`wall[${i}].T`, 2 * i, 'start="293.15"'),
    variable(`der(wall[${i}].T)`, 2 * i + 1, `derivative="${4 * i + 1}"`),
    variable(`wall[${i}].inside.T`, 2 * i),
    variable(`wall[${i}].outside.T`, 0),
  ]);
  const neighbours = (i: number): string => [0, 1, 2].map((k) => 4 * ((i + k) % groups.length) + 1).join(' ');
  const unknowns = groups.map((i) => `<Unknown index="${4 * i + 2}" dependencies="${neighbours(i)}"/>`);
  return Buffer.from(`<fmiModelDescription fmiVersion="2.0" guid="">
    <ModelVariables>${declarations.join('\n')}</ModelVariables>
    <ModelStructure><Derivatives>${unknowns.join('\n')}</Derivatives></ModelStructure></fmiModelDescription>`);
}

function heapInUse(): number {
  globalThis.gc!();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function measure(variables: number): Record<string, number> {
  const xml = describeModel(variables);
  const [heap, start] = [heapInUse(), process.cpuUsage()];
  const description = parseDescription(xml);
  const { user, system } = process.cpuUsage(start);
  const kept = heapInUse() - heap;
  return {
    variables: description.variables.length,
    'MB of XML': Math.round(xml.length / 1e5) / 10,
    'CPU µs a variable': Math.round((user + system) / variables),
    'bytes kept a variable': Math.round(kept / variables),
  };
}

measure(10_000); // Warms the compiler up.
console.table([25_000, 100_000, 400_000].map(measure));

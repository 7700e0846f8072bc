// npm run bench [-- NAME... --rounds N --fmu FILE --cadmium FILE --xdevs FILE]: see docs/benchmarks.md.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { accuracyComparisons } from './accuracy.js';
import { comparisons } from './comparisons.js';
import type { Comparison, Measurement, Side } from './measurement.js';
import { prepareTools } from './tools.js';

const { values: flags, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    fmu: { type: 'string' },
    cadmium: { type: 'string' },
    xdevs: { type: 'string' },
  },
});

// Node reads and checks that whole file at every start, which most users do not pay for.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function measure({ command, read }: Side, size: number, check: boolean): Measurement {
  const [program, ...words] = command(size, check);
  const began = performance.now();
  const output = execFileSync(program, words, { env, encoding: 'utf8', stdio: 'pipe', timeout: 300_000 });
  if (read) return read(output, (performance.now() - began) / 1000);
  return JSON.parse(output.split('\n').findLast((line) => line.startsWith('{"seconds"'))!);
}

function checkErrors({ ours, peer, tolerance, errorOf }: Comparison): void {
  for (const side of [ours, peer]) {
    const error = errorOf!(measure(side, side.size, true).result);
    if (!(error <= tolerance!)) throw new Error(`${side.name} has an error of ${error}`);
  }
}

/** At the smaller size, which both sides can do in good time. */
function checkEqualResults({ ours, peer, tolerance }: Comparison): void {
  if (tolerance === undefined) return;
  const [a, b] = [ours, peer].map((side) => measure(side, Math.min(ours.size, peer.size), true).result);
  if (a.length > 0 && a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) <= tolerance)) return;
  throw new Error(`results differ: ${ours.name} gives ${a}, and ${peer.name} ${b}`);
}

const median = (numbers: number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const short = (number: number): string => Number(number.toPrecision(3)).toLocaleString('en-US');
const mebibytes = (count: number): string => `${short(count)} MiB`;

function duration(nanoseconds: number): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(nanoseconds) / 3)));
  return `${short(nanoseconds / 1000 ** power)} ${['ns', 'µs', 'ms', 's'][power]}`;
}

function compare(comparison: Comparison): string[] {
  const { ours, peer, ratio, target, unit } = comparison;
  (comparison.errorOf ? checkErrors : checkEqualResults)(comparison);
  const figureOf = (side: Side): number => {
    const { seconds, units, bytes } = measure(side, side.size, false);
    return ratio === 'memory' ? bytes! / 2 ** 20 : (seconds / units) * 1e9;
  };
  // The sides take turns, so that a change in the machine's speed hits both.
  const rounds = Array.from({ length: Number(flags.rounds) }, () => [figureOf(ours), figureOf(peer)]);
  const ratios = rounds.map(([a, b]) => (ratio === 'rate' ? b / a : a / b));
  const figures = [ours, peer].map(
    ({ name }, i) => `${name} ${(ratio === 'memory' ? mebibytes : duration)(median(rounds.map((round) => round[i])))}`,
  );
  const isMet = target !== undefined && (ratio === 'rate' ? median(ratios) >= target : median(ratios) <= target);
  return [
    unit,
    ...figures,
    `${short(median(ratios))} × the ${ratio} (${short(Math.min(...ratios))} to ${short(Math.max(...ratios))})`,
    target === undefined ? '' : `${ratio === 'rate' ? '≥' : '≤'} ${short(target)}, ${isMet ? 'met' : 'missed'}`,
  ];
}

const pathOf = (given?: string): string | undefined => given && resolve(process.env.INIT_CWD ?? '', given);
const tools = prepareTools(pathOf(flags.fmu));
const all = [
  ...comparisons(tools, { cadmium: pathOf(flags.cadmium), xdevs: pathOf(flags.xdevs) }),
  ...accuracyComparisons(tools),
];
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}, medians of ${flags.rounds} rounds\n`,
);
console.log('| Case | Per | Measured | Against | Ratio (range) | Target |\n| --- | --- | --- | --- | --- | --- |');
for (const comparison of all) {
  if (prefixes.length > 0 && !prefixes.some((prefix) => comparison.name.startsWith(prefix))) continue;
  try {
    console.log(`| ${[comparison.name, ...compare(comparison)].join(' | ')} |`);
  } catch (error) {
    console.error(`${comparison.name} failed: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}

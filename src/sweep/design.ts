// Which runs a sweep has: each case of a table, at each point of a grid, with each seed.
import { InputError } from '../protocol/errors.js';
import type { ValueTable } from '../scenario/value-table.js';

const MOST_RUNS = 1_000_000;
const NUMBER = String.raw`[+-]?\d+(?:\.\d+)?`;
const RANGE = new RegExp(`^(${NUMBER})\\.\\.(${NUMBER})(?::(${NUMBER}))?$`);

export interface PlannedRun {
  /** The name of its folder. */
  run: string;
  /** From the column `case` of the table. */
  case?: string;
  /** Absent where the scenario's applies. */
  seed?: number;
  /** For each varied name, as --set takes it. Empty where the scenario's applies. */
  values: string[];
}

export interface Design {
  varied: string[];
  runs: PlannedRun[];
}

export interface Axis {
  name: string;
  values: string[];
}

type Case = Omit<PlannedRun, 'run'>;

/** The cases vary slowest, then the axes in their order, and the seeds fastest. */
export function design(table: ValueTable | undefined, axes: readonly Axis[], seeds: number[] | undefined): Design {
  const fromTable = table?.headings.filter((heading) => heading !== 'case' && heading !== 'seed') ?? [];
  const varied = [...fromTable, ...axes.map(({ name }) => name)];
  const twice = varied.find((name, i) => varied.indexOf(name) < i);
  if (twice !== undefined) throw new InputError(`"${twice}" is varied twice`, { hint: 'List all its values at once.' });
  if (seeds && table?.headings.includes('seed'))
    throw new InputError('the cases have a column "seed", so --seeds cannot apply', { hint: 'Keep one of the two.' });

  let cases = table ? casesOf(table, fromTable) : [{ values: [] }];
  checkCount(axes.reduce((count, { values }) => count * values.length, cases.length * (seeds?.length ?? 1)));
  for (const { values } of axes)
    cases = cases.flatMap((one) => values.map((value) => ({ ...one, values: [...one.values, value] })));
  if (seeds) cases = cases.flatMap((one) => seeds.map((seed) => ({ ...one, seed })));
  const digits = Math.max(3, String(cases.length).length);
  return { varied, runs: cases.map((one, i) => ({ run: `run-${String(i + 1).padStart(digits, '0')}`, ...one })) };
}

function casesOf({ headings, rows }: ValueTable, varied: readonly string[]): Case[] {
  return rows.map(({ line, cells }) => {
    const cell = (heading: string): string => cells[headings.indexOf(heading)] ?? '';
    return {
      case: cell('case').replace(/^"(.*)"$/s, '$1') || undefined,
      seed: cell('seed') === '' ? undefined : seedOf(cell('seed'), `--cases, line ${line}`),
      values: varied.map(cell),
    };
  });
}

/** NAME=VALUE,VALUE,... */
export function parseAxis(text: string): Axis {
  const equals = text.indexOf('=');
  const hint = 'Write MODEL.PARAMETER=1,2,3, or a range such as 0..1:0.25.';
  if (equals < 1) throw new InputError(`--vary: "${text}" has no values`, { hint });
  const items = splitList(text.slice(equals + 1));
  if (items.includes('')) throw new InputError(`--vary: "${text}" has an empty value`, { hint });
  return { name: text.slice(0, equals).trim(), values: items.flatMap((item) => expandRange(item, '--vary')) };
}

/** A count of seeds from `first` on, or a list of them. */
export function parseSeeds(text: string, first: number | undefined): number[] {
  if (/^\d+$/.test(text)) {
    if (Number(text) === 0) throw new InputError('--seeds: expected 1 or more');
    return Array.from({ length: checkCount(Number(text)) }, (_, i) => (first ?? 1) + i);
  }
  if (!/,|\.\./.test(text)) throw new InputError(`--seeds: "${text}" is not a count, a list such as 3,7 or a range`);
  if (first !== undefined) throw new InputError('--seed cannot apply, since --seeds lists the seeds');
  const seeds = splitList(text)
    .flatMap((item) => expandRange(item, '--seeds'))
    .map((item) => seedOf(item, '--seeds'));
  if (new Set(seeds).size < seeds.length) throw new InputError(`--seeds: "${text}" has a seed twice`);
  return seeds;
}

function seedOf(text: string, where: string): number {
  if (text !== '' && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InputError(`${where}: the seed "${text}" is not a whole number`);
}

/** Splits at the commas that are outside brackets and quoted text. */
function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|(?<!\w)'[^']*'|./gs)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  if (depth !== 0) throw new InputError(`the brackets in "${text}" do not match`, { hint: 'Put text in quotes.' });
  return items.map((item) => item.trim());
}

/** FROM..TO or FROM..TO:STEP, counted in decimals so that 0.3 is not 0.30000000000000004. */
function expandRange(item: string, flag: string): string[] {
  const match = RANGE.exec(item);
  const hint = 'Write FROM..TO or FROM..TO:STEP in plain decimals, such as 0..1:0.25, or put text in quotes.';
  if (!match && /^[+-]?\d[\d.e+-]*\.\.[\d.e:+-]*$/i.test(item))
    throw new InputError(`${flag}: "${item}" is not a range`, { hint });
  if (!match) return [item];
  const written = [match[1], match[2], match[3] ?? '1'];
  const decimals = Math.max(...written.map((number) => number.split('.')[1]?.length ?? 0));
  const [from, to, step] = written.map((number) => Math.round(Number(number) * 10 ** decimals));
  const steps = Math.abs((to - from) / step);
  if (!Number.isInteger(steps))
    throw new InputError(`${flag}: steps of ${written[2]} do not lead from ${written[0]} to ${written[1]}`, { hint });
  const stride = Math.sign(to - from) * Math.abs(step);
  return Array.from({ length: checkCount(steps + 1) }, (_, i) =>
    ((from + i * stride) / 10 ** decimals).toFixed(decimals),
  );
}

function checkCount(runs: number): number {
  if (runs > MOST_RUNS) throw new InputError(`the sweep has ${runs} runs, and the limit is ${MOST_RUNS}`);
  return runs;
}

/** The runs of shard I/N: every Nth from the Ith, so that each shard gets some of every case. */
export function shardOf(runs: readonly PlannedRun[], shard: string): PlannedRun[] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) {
    throw new InputError(`--shard: expected I/N with I from 1 to N, found "${shard}"`, {
      hint: 'With Slurm, use --array=1-N.',
    });
  }
  return runs.filter((_, i) => i % count === index - 1);
}

// A margin stands for a truth: it is 0 or more where that holds. A finite one also says how near it is to changing.
type Operator = (a: number, b: number) => number;

export const marginOf = (holds: boolean): number => (holds ? Infinity : -Infinity);

export const opposite = (margin: number): number => (margin === 0 ? -Number.MIN_VALUE : -margin);

function signed(holds: boolean, gap: number): number {
  if (Number.isNaN(gap)) return marginOf(holds);
  return holds ? gap : Math.min(gap, -Number.MIN_VALUE);
}

export const COMPARISONS = new Map<string, Operator>([
  ['>=', (a, b) => signed(a >= b, a - b)],
  ['>', (a, b) => signed(a > b, a - b)],
  ['<=', (a, b) => signed(a <= b, b - a)],
  ['<', (a, b) => signed(a < b, b - a)],
]);

export const ARITHMETIC = new Map<string, Operator>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', (a, b) => a ** b],
]);

const FUNCTION_NAMES = 'abs sign sqrt exp log log10 sin cos tan asin acos atan atan2 floor ceil round min max pow';

export const FUNCTIONS = new Map(
  FUNCTION_NAMES.split(' ').map((name) => [name, Math[name as 'min'] as (...operands: number[]) => number]),
);

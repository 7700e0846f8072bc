// Numbers as ASCII, straight into a buffer. Making a string of each double would be most of the cost of a row.

const ZERO = 48;
const POINT = 46;
const MINUS = 45;
/** All exact as doubles. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const SPLITTER = 2 ** 27 + 1;
/** A decision closer than this, in units of the 17th digit, is left to the engine. */
const MARGIN = 1e-6;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const [LOW, HIGH] = new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? [0, 1] : [1, 0];

/** The four digits of each number below 10,000, as one word. */
const QUADS = Uint32Array.from({ length: 1e4 }, (_, n) =>
  [1000, 100, 10, 1].reduce((word, unit) => (word << 8) | (ZERO + (Math.floor(n / unit) % 10)), 0),
);

function writeEightDigits(view: DataView, start: number, whole: number): void {
  const upper = (whole / 1e4) | 0;
  view.setUint32(start, QUADS[upper]);
  view.setUint32(start + 4, QUADS[whole - upper * 1e4]);
}

function writeNineDigits(view: DataView, start: number, whole: number): void {
  const first = (whole / 1e8) | 0;
  view.setUint8(start, ZERO + first);
  writeEightDigits(view, start + 1, (whole - first * 1e8) | 0);
}

/** Where a decimal fraction that runs up to `end` ends without its trailing zeros, or without a bare point. */
function trimFraction(view: DataView, end: number): number {
  let last = end - 1;
  while (view.getUint8(last) === ZERO) last--;
  return view.getUint8(last) === POINT ? last : last + 1;
}

/** Writes the point and the decimals of so many billionths, if there are any, and returns where they end. */
export function writeBillionths(view: DataView, start: number, billionths: number): number {
  view.setUint8(start, POINT);
  writeNineDigits(view, start + 1, billionths);
  return trimFraction(view, start + 10);
}

function writeWhole(view: DataView, start: number, whole: number): number {
  let end = start + 1;
  while (whole >= POWERS_OF_TEN[end - start]) end++;
  for (let place = end - 1, rest = whole; place >= start; place--) {
    const quotient = (rest / 10) | 0;
    view.setUint8(place, ZERO + rest - 10 * quotient);
    rest = quotient;
  }
  return end;
}

/** Writes what String(value) gives, at most 25 bytes, and returns where it ends. */
export function writeNumber(view: DataView, start: number, value: number): number {
  if (value >= 0 && value === (value | 0)) return writeWhole(view, start, value | 0);
  view.setUint8(start, MINUS);
  double[0] = Math.abs(value);
  const end = writeShortest(view, value < 0 ? start + 1 : start);
  if (end > 0) return end;
  const text = String(value);
  for (let i = 0; i < text.length; i++) view.setUint8(start + i, text.charCodeAt(i));
  return start + text.length;
}

/**
 * Writes the fewest digits that read back as double[0], or returns 0 for a rare case.
 * The value times a power of ten is a 17-digit number, known exactly as the sum of two doubles (Dekker's product).
 * It is rounded to 15, 16 or 17 digits: the first that lies nearer to the value than to any other double.
 */
function writeShortest(view: DataView, start: number): number {
  const value = double[0];
  const isPowerOfTwo = words[LOW] === 0 && (words[HIGH] & 0xfffff) === 0;
  if (!(value >= 1e-5 && value < 1e15) || isPowerOfTwo) return 0;
  const biasedExponent = words[HIGH] >> 20;
  // log10(2) is about 1233 / 4096.
  let exponent = ((biasedExponent - 1023) * 1233) >> 12;
  if (value * POWERS_OF_TEN[16 - exponent] >= 1e17) exponent++;
  const scale = POWERS_OF_TEN[16 - exponent];
  words[LOW] = 0;
  words[HIGH] = (biasedExponent - 53) << 20;
  const halfGap = double[0] * scale;

  const product = value * scale;
  const valueTop = SPLITTER * value - (SPLITTER * value - value);
  const scaleTop = SPLITTER * scale - (SPLITTER * scale - scale);
  const valueRest = value - valueTop;
  const scaleRest = scale - scaleTop;
  const error = valueTop * scaleTop - product + valueTop * scaleRest + valueRest * scaleTop + valueRest * scaleRest;
  let upper = Math.floor(product * 1e-8);
  const exactLower = product - upper * 1e8 + error;

  let lower = 0;
  for (let power = 2; power >= 0; power--) {
    const unit = POWERS_OF_TEN[power];
    lower = Math.floor(exactLower / unit + 0.5) * unit;
    const distance = Math.abs(lower - exactLower);
    if (distance > halfGap + MARGIN) continue;
    if (distance > Math.min(halfGap, unit / 2) - MARGIN) return 0;
    break;
  }
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  return upper >= 1e8 && upper < 1e9 ? placeDigits(view, start, upper | 0, (lower - carry * 1e8) | 0, exponent) : 0;
}

/** Nine digits and eight more, the first of them worth 10^exponent, with no trailing zeros. */
function placeDigits(view: DataView, start: number, upper: number, lower: number, exponent: number): number {
  const first = exponent < 0 ? start + 1 - exponent : start + 1;
  writeNineDigits(view, first, upper);
  writeEightDigits(view, first + 9, lower);
  if (exponent < 0) for (let place = start; place < first; place++) view.setUint8(place, ZERO);
  else for (let place = start; place <= start + exponent; place++) view.setUint8(place, view.getUint8(place + 1));
  view.setUint8(start + 1 + Math.max(exponent, 0), POINT);
  return trimFraction(view, first + 17);
}

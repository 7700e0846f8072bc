/** c0 + c1 d + c2 d² + ... */
export function evaluate(coefficients: readonly number[], d: number): number {
  let value = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) value = value * d + coefficients[k];
  return value;
}

/** The same curve, seen from `d` later. */
export function shift(coefficients: readonly number[], d: number): number[] {
  const shifted = coefficients.slice();
  for (let settled = 0; settled < shifted.length - 1; settled++) {
    for (let k = shifted.length - 2; k >= settled; k--) shifted[k] += shifted[k + 1] * d;
  }
  return shifted;
}

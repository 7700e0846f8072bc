export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const matrix = (count, entry) => range(count).map((i) => range(count).map((j) => entry(i, j)));
const multiply = (a, b) => matrix(a.length, (i, j) => a[i].reduce((sum, x, k) => sum + x * b[k][j], 0));

/** By scaling and squaring of the Taylor series. */
export function exponential(a, time) {
  const squarings = 20;
  const scaled = a.map((row) => row.map((x) => (x * time) / 2 ** squarings));
  // Without the identity, which would swamp the small terms.
  let [sum, term] = [scaled, scaled];
  for (let k = 2; k < 8; k++) {
    term = multiply(term, scaled).map((row) => row.map((x) => x / k));
    sum = matrix(a.length, (i, j) => sum[i][j] + term[i][j]);
  }
  for (let k = 0; k < squarings; k++) {
    const square = multiply(sum, sum);
    sum = matrix(a.length, (i, j) => 2 * sum[i][j] + square[i][j]);
  }
  return matrix(a.length, (i, j) => sum[i][j] + Number(i === j));
}

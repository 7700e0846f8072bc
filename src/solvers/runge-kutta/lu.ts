/** Solves linear systems by Gaussian elimination with row pivoting. A singular matrix gives NaN or Infinity. */
export class LinearSolver {
  /** Fill these with the matrix, then call `factor`. */
  readonly rows: Float64Array[];
  private readonly pivots: Int32Array;

  constructor(size: number) {
    this.rows = Array.from({ length: size }, () => new Float64Array(size));
    this.pivots = new Int32Array(size);
  }

  factor(): void {
    const { rows, pivots } = this;
    for (let k = 0; k < rows.length; k++) {
      let pivot = k;
      for (let i = k + 1; i < rows.length; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
      const top = rows[pivot];
      [rows[pivot], rows[k], pivots[k]] = [rows[k], top, pivot];
      for (let i = k + 1; i < rows.length; i++) {
        const row = rows[i];
        if (row[k] === 0) continue;
        const multiple = (row[k] /= top[k]);
        for (let j = k + 1; j < rows.length; j++) row[j] -= multiple * top[j];
      }
    }
  }

  /** Replaces the right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { rows, pivots } = this;
    for (let i = 0; i < rows.length; i++) {
      let value = vector[pivots[i]];
      vector[pivots[i]] = vector[i];
      for (let j = 0; j < i; j++) value -= rows[i][j] * vector[j];
      vector[i] = value;
    }
    for (let i = rows.length - 1; i >= 0; i--) {
      let value = vector[i];
      for (let j = i + 1; j < rows.length; j++) value -= rows[i][j] * vector[j];
      vector[i] = value / rows[i][i];
    }
  }
}

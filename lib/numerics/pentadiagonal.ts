/** Five-diagonal matrices, stored row by row: entry (i, i + k) is at 5 i + 2 + k. */

/** Replaces the matrix by its LU factors, without pivoting. The diagonal then holds the pivots' inverses. */
export function factor(matrix: Float64Array): void {
  const end = matrix.length;
  for (let row = 0; row < end; row += 5) {
    const inverse = matrix[row + 2] = 1 / matrix[row + 2], next = matrix[row + 3], far = matrix[row + 4];
    if (row + 5 < end) {
      const ratio = matrix[row + 6] *= inverse;
      matrix[row + 7] -= ratio * next;
      matrix[row + 8] -= ratio * far;
    }
    if (row + 10 < end) {
      const ratio = matrix[row + 10] *= inverse;
      matrix[row + 11] -= ratio * next;
      matrix[row + 12] -= ratio * far;
    }
  }
}

/** Solves the factored system in place. Values that would become denormal, which is slow, become zero. */
export function solve(factors: Float64Array, x: Float64Array): void {
  let near = 0, far = 0;
  for (let i = 0, row = 0; i < x.length; i++, row += 5) {
    const value = x[i] - factors[row] * far - factors[row + 1] * near;
    far = near;
    x[i] = near = Math.abs(value) < 1e-200 ? 0 : value;
  }
  near = far = 0;
  for (let i = x.length - 1, row = 5 * i; i >= 0; i--, row -= 5) {
    const value = (x[i] - factors[row + 4] * far - factors[row + 3] * near) * factors[row + 2];
    far = near;
    x[i] = near = Math.abs(value) < 1e-200 ? 0 : value;
  }
}

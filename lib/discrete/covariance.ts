import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { checkNumbers, invalid } from "../check.ts";
import { zeros } from "../numerics/allocate.ts";
import { dot, maxAbs } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";

/** The covariance Σ of the price's innovations. */
export interface Covariance {
  diagonal: Float64Array;
  isDiagonal: boolean;
  times(x: Float64Array): Float64Array;
  /** Turns independent standard normals into a draw with this covariance. */
  colour(normals: Float64Array): Float64Array;
}

export function diagonalCovariance(diagonal: Float64Array): Covariance {
  return {
    diagonal,
    isDiagonal: true,
    times(x): Float64Array {
      const out = zeros(x.length);
      for (let i = 0; i < x.length; i++) out[i] = diagonal[i] * x[i];
      return out;
    },
    colour: (normals) => normals.map((z, i) => Math.sqrt(diagonal[i]) * z),
  };
}

/** Checks that a user's matrix is symmetric and positive semidefinite. */
export function denseCovariance(value: unknown, n: number): Covariance {
  if (!Array.isArray(value) || value.length !== n) {
    throw invalid("covariance", `a list of ${n} rows`, value);
  }
  const rows = Array.from(value, (row, i) => checkNumbers(row, `covariance[${i}]`, {}, n));
  const size = Math.max(...rows.map(maxAbs));
  if (size === 0) return diagonalCovariance(zeros(n));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(rows[i][j] - rows[j][i]) > 1e-12 * size) {
        const expected = `${rows[j][i]}, as in covariance[${j}][${i}] (a symmetric matrix)`;
        throw invalid(`covariance[${i}][${j}]`, expected, rows[i][j]);
      }
      rows[i][j] = rows[j][i];
    }
  }
  // A nudge at the level of rounding lets a singular matrix, such as a sample covariance, pass.
  const nudged = new Matrix(rows).add(Matrix.eye(n, n, 1e-14 * n * size));
  const cholesky = new CholeskyDecomposition(nudged);
  if (!cholesky.isPositiveDefinite()) {
    throw new Refusal(
      "invalid",
      "covariance: expected a positive semidefinite matrix, found one with a negative eigenvalue",
    );
  }
  return {
    diagonal: Float64Array.from(rows, (row, i) => Math.max(0, row[i])),
    isDiagonal: false,
    times: (x) => x.map((_, i) => dot(rows[i], x)),
    colour: (normals) =>
      Float64Array.from(
        cholesky.lowerTriangularMatrix.mmul(Matrix.columnVector(normals)).to1DArray(),
      ),
  };
}

import { Matrix, solve } from "ml-matrix";

/** A point, and the sum of its squared residuals. */
export interface Fit {
  point: number[];
  cost: number;
}

const MAX_STEPS = 400;
const STEP = 1e-6;

/** Σ r². */
export function sumOfSquares(residuals: readonly number[]): number {
  return residuals.reduce((total, r) => total + r * r, 0);
}

/**
 * A local minimum of Σ r(p)² within a box, by Levenberg and Marquardt's method with central
 * differences. Parameters should be of order 1, such as logarithms. One that a step would push out
 * of the box is held at its face, so that the others still converge.
 */
export function leastSquares(
  residuals: (point: number[]) => number[],
  start: readonly number[],
  box: readonly (readonly [number, number])[],
): Fit {
  let point = [...start];
  let r = residuals(point);
  let damping = 1e-3;
  for (let step = 0; step < MAX_STEPS; step++) {
    const slopes = point.map((p, j) => {
      const [up, down] = [STEP, -STEP].map((h) =>
        residuals(point.map((q, i) => i === j ? p + h : q))
      );
      const slope = up.map((value, i) => (value - down[i]) / (2 * STEP));
      const uphill = slope.reduce((total, value, i) => total + value * r[i], 0);
      return p === box[j][uphill > 0 ? 0 : 1] ? slope.fill(0) : slope;
    });
    const J = new Matrix(slopes);
    const [normal, gradient] = [J.mmul(J.transpose()), J.mmul(Matrix.columnVector(r))];
    const [size, cost] = [normal.trace(), sumOfSquares(r)];
    if (!(size > 1e-200)) break;
    for (;; damping *= 8) {
      if (damping > 1e8) return { point, cost };
      const move = solve(Matrix.eye(point.length).mul(damping * size).add(normal), gradient);
      const next = point.map((p, j) =>
        Math.min(box[j][1], Math.max(box[j][0], p - move.get(j, 0)))
      );
      const there = residuals(next);
      if (sumOfSquares(there) < cost) {
        [point, r] = [next, there];
        break;
      }
    }
    if (damping < 1e-6 && cost - sumOfSquares(r) <= 1e-13 * cost) break;
    damping = Math.max(1e-15, damping / 8);
  }
  return { point, cost: sumOfSquares(r) };
}

/** The nearest kernel that admits no manipulation. */
import { greatest, range } from "d3-array";
import { Matrix, QrDecomposition } from "ml-matrix";
import { addScaled, dot, maxAbs } from "../../numerics/vectors.ts";
import { Refusal } from "../../refusal.ts";

/** Lawson and Hanson's method: the multipliers ≥ 0 of the columns that come nearest to a target. */
function nonNegativeFit(columns: Float64Array[], target: Float64Array): Float64Array {
  const sizes = new Float64Array(columns.length),
    tolerance = 1e-12 * Math.sqrt(dot(target, target));
  let used: number[] = [];
  for (let step = 0; step < 10 * columns.length; step++) {
    const error = target.slice();
    for (const j of used) addScaled(error, -sizes[j], columns[j]);
    const gains = columns.map((column) => dot(column, error) / Math.sqrt(dot(column, column)));
    const next = greatest(range(columns.length).filter((j) => !used.includes(j)), (j) => gains[j]);
    if (next === undefined || gains[next] <= tolerance) return sizes;
    for (used.push(next); used.length > 0;) {
      const free = new QrDecomposition(new Matrix(used.map((j) => columns[j])).transpose())
        .solve(Matrix.columnVector(Array.from(target))).to1DArray();
      const reach = used.map((j, i) => free[i] > 0 ? 1 : sizes[j] / (sizes[j] - free[i]) || 0);
      const share = Math.min(...reach);
      used.forEach((j, i) =>
        sizes[j] = share < 1 && reach[i] === share ? 0 : sizes[j] + share * (free[i] - sizes[j])
      );
      used = used.filter((j) => sizes[j] > 0);
      if (share === 1) break;
    }
  }
  throw new Refusal("notConverged", "the search for the nearest admissible kernel did not end");
}

/**
 * The non-negative, decreasing, convex kernel nearest in least squares to values at rising lags > 0,
 * as its corners from lag 0 on. Such a kernel is a constant plus ramps max(0, 1 − t/lag), all with
 * weights ≥ 0, and admits no manipulation against the arrival price (Alfonsi, Schied and Slynko).
 */
export function nearestAdmissible(
  times: readonly number[],
  values: ArrayLike<number>,
): { times: number[]; values: number[] } {
  const ends = [Infinity, ...times.slice(1)], target = Float64Array.from(values);
  const ramp = (end: number, t: number) => Math.max(0, 1 - t / end);
  const unit = maxAbs(target) || 1;
  const sizes = nonNegativeFit(
    ends.map((end) => Float64Array.from(times, (t) => ramp(end, t))),
    target.map((value) => value / unit),
  );
  const corners = [0, ...ends.filter((end, j) => sizes[j] > 0 && end < Infinity)];
  const at = (t: number) =>
    unit * ends.reduce((total, end, j) => total + sizes[j] * ramp(end, t), 0);
  return { times: corners, values: corners.map(at) };
}

import { max, min, range, sum } from "d3-array";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { checkChoice, checkNumber, checkNumbers, checkObject, invalid } from "../check.ts";
import { type Fit, leastSquares, sumOfSquares } from "../numerics/least_squares.ts";
import { Refusal } from "../refusal.ts";
import { FAMILIES, type KernelSpec, type Unknown } from "./families.ts";
import { resolveKernel } from "./resolve.ts";

/** The families that have parameters to fit. */
export type FittableType = Exclude<KernelSpec["type"], "tabulated" | "sum" | "scaled">;

/** Measured impact by lag. */
export interface KernelTable {
  /** Lags ≥ 0, in any order. */
  times: ArrayLike<number>;
  /** The impact k·G(t) at each lag. */
  values: ArrayLike<number>;
  /** The weight ≥ 0 of each squared error, such as 1/variance. Equal by default. */
  weights?: ArrayLike<number>;
}

/** A family's best member: values ≈ impact·G(times). */
export interface KernelFit {
  kernel: KernelSpec;
  /** The multiplier k > 0. */
  impact: number;
  /** The weighted root mean square of the errors, in the units of the values. */
  rmsError: number;
  /** The largest error at a lag of positive weight. */
  maxError: number;
  /** `rmsError` over the weighted root mean square of the values. */
  relativeError: number;
  /** Keys whose best value lies at the edge of the search: the family does not suit the data. */
  atLimit: string[];
}

/** A family as a sum of shapes with multipliers ≥ 0, each shape set by the unknowns' logarithms. */
interface Model {
  unknowns: [key: string, kind: Unknown][];
  shapes(point: number[]): KernelSpec[];
}

const MAX_TERMS = 4;
const MAX_POINTS = 100_000;
const STARTS = 4;

function modelOf(type: FittableType, terms: number): Model {
  if (type === "sumOfExponentials") {
    return {
      unknowns: range(terms).map(() => ["rates", "time"]),
      shapes: (point) => point.map((p) => ({ type: "exponential", rho: Math.exp(-p) })),
    };
  }
  const { unknowns, member } = FAMILIES[type].fit!;
  return {
    unknowns: Object.entries(unknowns),
    shapes: (point) => [member(...point.map(Math.exp))],
  };
}

/** The multipliers ≥ 0 of a few columns that come nearest to a target: the best of all subsets. */
function project(columns: number[][], target: number[]): { sizes: number[]; errors: number[] } {
  const dot = (a: number[], b: number[]) => a.reduce((total, value, i) => total + value * b[i], 0);
  const gram = columns.map((a) => columns.map((b) => dot(a, b)));
  const overlap = columns.map((a) => dot(a, target));
  let best = { sizes: columns.map(() => 0), errors: target };
  for (let subset = 2 ** columns.length - 1; subset > 0; subset--) {
    const used = range(columns.length).filter((j) => subset >> j & 1);
    const factor = new CholeskyDecomposition(new Matrix(gram).selection(used, used));
    if (!factor.isPositiveDefinite()) continue;
    const found = factor.solve(Matrix.columnVector(used.map((j) => overlap[j]))).to1DArray();
    if (!found.every((size) => size > 0 && size < Infinity)) continue;
    const sizes = columns.map((_, j) => found[used.indexOf(j)] ?? 0);
    const errors = target.map((y, i) => sizes.reduce((e, size, j) => e - size * columns[j][i], y));
    if (sumOfSquares(errors) < sumOfSquares(best.errors)) best = { sizes, errors };
    if (used.length === columns.length) break;
  }
  return best;
}

/** For each unknown's logarithm: its limits, and the values from which the search sets out. */
function searchSpace({ unknowns }: Model, times: number[]) {
  const lags = times.filter((t) => t > 0);
  const [shortest, longest] = [Math.log(min(lags) ?? 1), Math.log(max(lags) ?? 1)];
  const count = [1, 120, 18, 10, 9][unknowns.length];
  const spread = (from: number, to: number) =>
    range(count).map((i) => from + (to - from) * i / (count - 1));
  return unknowns.map(([, kind]): { limits: [number, number]; grid: number[] } =>
    kind === "time"
      ? { limits: [shortest - 25, longest + 25], grid: spread(shortest - 2, longest + 3) }
      : kind === "exponent"
      ? { limits: [Math.log(1e-3), Math.log(8)], grid: spread(-3, 1.5) }
      : { limits: [Math.log(1e-3), Math.log(0.999)], grid: spread(-4, -0.01) }
  );
}

/** The points of positive weight, with weights that sum to 1. */
function checkTable(type: FittableType, table: unknown) {
  const given = checkObject(table, "table", ["times", "values", "weights"]);
  const times = checkNumbers(given.times, "times", { min: 0 });
  if (times.length > MAX_POINTS) {
    throw new Refusal("tooLarge", `times: expected at most ${MAX_POINTS}, found ${times.length}`);
  }
  const values = checkNumbers(given.values, "values", {}, times.length);
  const weights = given.weights === undefined
    ? times.map(() => 1)
    : checkNumbers(given.weights, "weights", { min: 0 }, times.length);
  const used = range(times.length).filter((i) => weights[i] > 0);
  const zero = used.find((i) => times[i] === 0);
  if (type === "powerLaw" && zero !== undefined) {
    throw invalid(`times[${zero}]`, "a lag > 0, because a power law is infinite at 0", 0);
  }
  const total = sum(weights);
  return {
    times: used.map((i) => times[i]),
    values: used.map((i) => values[i]),
    roots: used.map((i) => Math.sqrt(weights[i] / total)),
  };
}

/**
 * The member of a family, and the impact k, that minimise Σ weight·(value − k·G(time))².
 *
 * k enters linearly and is solved for. The other parameters are searched on a logarithmic grid,
 * and the best few points are polished by Levenberg and Marquardt's method. A sum of exponentials
 * has up to `terms` terms (2 by default, at most 4), with positive weights that sum to 1.
 *
 * @example
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { fitKernel } from "transient-vwap";
 *
 * const fit = fitKernel("powerLaw", { times: [1, 4, 16], values: [6, 3, 1.5] });
 * ok(Math.abs(fit.impact - 6) < 1e-9 && fit.relativeError < 1e-9);
 * ```
 */
export function fitKernel(
  type: FittableType,
  table: KernelTable,
  options: { terms?: number } = {},
): KernelFit {
  const fittable = Object.entries(FAMILIES).filter(([, { fit }]) => fit).map(([name]) => name);
  checkChoice(type, "type", [...fittable, "sumOfExponentials"]);
  const { terms = 2 } = checkObject(options, "options", ["terms"]);
  const model = modelOf(type, checkNumber(terms, "terms", { min: 1, max: MAX_TERMS, whole: true }));
  const { times, values, roots } = checkTable(type, table);
  const isSum = type === "sumOfExponentials";
  const [needed, found] = [model.unknowns.length * (isSum ? 2 : 1) + +!isSum, new Set(times).size];
  if (found < needed) {
    throw invalid("times", `at least ${needed} different lags of positive weight`, found);
  }

  const unit = max(values, Math.abs) || 1;
  const target = values.map((value, i) => roots[i] * value / unit);
  const projection = (point: number[]) =>
    project(
      model.shapes(point).map((shape) => {
        const { at } = resolveKernel(shape);
        return times.map((t, i) => roots[i] * at(t));
      }),
      target,
    );
  const residuals = (point: number[]) => projection(point).errors;
  const space = searchSpace(model, times);
  const byCost = (a: Fit, b: Fit) => a.cost - b.cost;
  const [{ point, cost }] = space
    .reduce<number[][]>((points, { grid }) => points.flatMap((p) => grid.map((q) => [...p, q])), [
      [],
    ])
    .filter((p) => !isSum || p.every((q, j) => j === 0 || q > p[j - 1]))
    .map((point) => ({ point, cost: sumOfSquares(residuals(point)) }))
    .sort(byCost).slice(0, STARTS)
    .map((start) =>
      space.length ? leastSquares(residuals, start.point, space.map((s) => s.limits)) : start
    )
    .sort(byCost);

  const { sizes, errors } = projection(point);
  if (!(sum(sizes) > 0)) {
    throw new Refusal("invalid", `values: no ${type} kernel with a positive impact fits them`);
  }
  const kept = range(sizes.length).filter((j) => sizes[j] > 0).sort((i, j) => point[j] - point[i]);
  // The cost flattens on the way to a limit, so the search may stop short of one that is as good.
  const isAtLimit = (j: number) =>
    space[j].limits.some((limit) =>
      sumOfSquares(residuals(point.map((p, i) => i === j ? limit : p))) <= cost * (1 + 1e-6) + 1e-26
    );
  const limited = model.unknowns.filter((_, j) => (!isSum || sizes[j] > 0) && isAtLimit(j));
  return {
    kernel: isSum
      ? {
        type,
        weights: kept.map((j) => sizes[j] / sum(sizes)),
        rates: kept.map((j) => Math.exp(-point[j])),
      }
      : model.shapes(point)[0],
    impact: unit * sum(sizes),
    rmsError: unit * Math.sqrt(cost),
    maxError: unit * max(errors, (error, i) => Math.abs(error) / roots[i])!,
    relativeError: Math.sqrt(cost / sumOfSquares(target)),
    atLimit: [...new Set(limited.map(([key]) => key))],
  };
}

import { curvatureAlong } from "../numerics/qp/convexity.ts";
import { minimise } from "../numerics/qp/minimise.ts";
import type { Program, Solution } from "../numerics/qp/program.ts";
import { addScaled, difference, dot, maxAbs, scaled } from "../numerics/vectors.ts";
import type { Model } from "./model.ts";
import { slopesOf, type Valuation, valueOf } from "./objective.ts";

const MAX_STEPS = 4000;
/** A step may rise above the last objective, though not above the highest of this many. */
const MEMORY = 8;
const STATIONARY = 1e-10;
/** Trades this many times the order mean that the objective has no minimum. */
const RUNAWAY = 1e4;

/**
 * Descends from a feasible point to a stationary one, for objectives that are not strictly convex
 * quadratics. It is the spectral projected gradient method of Birgin, Martínez and Raydan, with
 * distances measured by the Hessian of `metric`: each step is one quadratic program over the same
 * constraints. Where |x| enters with a negative slope it is replaced by its tangent, which lies
 * above it. Returns nothing if the steps do not settle.
 */
export function descend(
  model: Model,
  riskAversion: number,
  metric: Program,
  start: Solution,
): Solution | undefined {
  const cost = (at: Valuation): number => riskAversion * at.variance - at.expectedProfit;
  const image = new Float64Array(model.bins);
  let solution = start, value = valueOf(model, start.x), reach = 1;
  let slopes = slopesOf(model, value, riskAversion);
  const costs = [cost(value)];

  for (let count = 0; count < Math.min(MAX_STEPS, 2e8 / model.bins); count++) {
    const { x } = value, { smooth, kink, size } = slopes;
    const slope = smooth.map((g, i) => {
      const side = x[i] === 0 ? (metric.upper[i] > 0 ? 1 : -1) : Math.sign(x[i]);
      return reach * (g + side * Math.min(0, kink[i]));
    });
    const convexKink = kink.map((c) => reach * Math.max(0, c));
    solution = minimise({ ...metric, centre: x, slope, kink: convexKink }, { ...solution, x });
    if (!solution.feasible || maxAbs(solution.x) > RUNAWAY * model.shares) return undefined;
    const step = difference(solution.x, x);
    metric.hessian.multiply(step, image);
    if (maxAbs(image) <= STATIONARY * size * Math.min(1, reach)) {
      // A zero that a concave kink would push downwards is no minimum: start again just below it.
      const stuck = kink.findIndex((c, i) =>
        c < -STATIONARY * size && x[i] === 0 && metric.lower[i] < 0
      );
      if (stuck < 0) return { ...solution, multipliers: scaled(solution.multipliers, 1 / reach) };
      x[stuck] = -Number.MIN_VALUE;
      continue;
    }

    const promised = dot(step, image) / reach;
    const ceiling = Math.max(...costs.slice(-MEMORY)) + 1e-13 * size * model.shares;
    let next = valueOf(model, solution.x);
    for (let length = 1; cost(next) > ceiling - 1e-4 * length * promised && length > 1e-9;) {
      const shorter = x.slice();
      addScaled(shorter, length /= 2, step);
      next = valueOf(model, shorter);
    }
    const before = slopes, taken = difference(next.x, x);
    value = next;
    slopes = slopesOf(model, value, riskAversion);
    costs.push(cost(value));
    const bend = taken.reduce((sum, d, i) =>
      sum + d * (slopes.smooth[i] - before.smooth[i]) +
      (Math.abs(next.x[i]) - Math.abs(x[i])) * (slopes.kink[i] - before.kink[i]), 0);
    const assumed = curvatureAlong(metric.hessian, taken) * dot(taken, taken);
    reach = Math.min(1e3, bend > 0 && assumed > 0 ? Math.max(1e-6, assumed / bend) : 4 * reach);
  }
  return undefined;
}

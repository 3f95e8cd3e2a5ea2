/** The one check that every answer passes. It reads the problem and the trades, not the solver. */
import { addScaled, carefulSum, sumAbs } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import { polytopeOf } from "./constraints.ts";
import type { Model } from "./model.ts";
import { slopesOf, totalVariance, type Valuation } from "./objective.ts";
import type { Certificate } from "./problem.ts";

const TOLERANCE = 1e-9;

/**
 * Multipliers for the user's rows and for the variance cap. They are taken on no trust: any that
 * make the residual small prove optimality, and wrong ones can only make a right answer fail.
 */
export interface Witness {
  rows: ArrayLike<number>;
  variance: number;
}

/** How far the standard deviation exceeds its cap, relative to the cap or to a floor for it. */
export function varianceExcess(model: Model, variance: number): number {
  const cap = Math.sqrt(model.limits.maxVariance);
  if (cap === Infinity) return -Infinity;
  const unit = Math.max(cap, 1e-3 * model.shares * Math.sqrt(totalVariance(model)));
  return unit === 0 ? 0 : (Math.sqrt(variance) - cap) / unit;
}

/** The largest breach of any constraint, relative to the shares traded. */
export function violationOf(model: Model, { x, variance }: Valuation): number {
  const { lower, upper, rows } = polytopeOf(model.limits, model.bins, model.shares);
  let worst = 0;
  for (let i = 0; i < x.length; i++) {
    if (x[i] < lower[i] || x[i] > upper[i]) {
      worst = Math.max(worst, lower[i] - x[i], x[i] - upper[i]);
    }
  }
  for (const { weights, min, max } of rows) {
    const value = carefulSum(weights, x);
    worst = Math.max(worst, min - value, value - max);
  }
  return Math.max(worst / unitOf(model, x), varianceExcess(model, variance));
}

/** The order's size, unless the trades are so much larger that their rounding would show. */
function unitOf({ shares }: Model, x: Float64Array): number {
  return Math.max(shares, 1e-4 * sumAbs(x));
}

/**
 * Half of the most that moving one share from one bin to another could gain, with the rows and the
 * variance priced by the witness. It is zero exactly when the Karush–Kuhn–Tucker conditions hold.
 */
function residualOf(model: Model, value: Valuation, witness: Witness): number {
  const { x } = value;
  const capBinds = varianceExcess(model, value.variance) >= -TOLERANCE;
  const riskAversion = model.riskAversion + (capBinds ? Math.max(0, witness.variance) : 0);
  const { smooth, kink, size } = slopesOf(model, value, riskAversion);
  const slack = TOLERANCE * unitOf(model, x);
  let priced = 0;
  model.limits.rows.forEach(({ weights, min, max }, j) => {
    const multiplier = witness.rows[j], activity = carefulSum(weights, x);
    if (multiplier > 0 ? activity < max - slack : activity > min + slack) return;
    addScaled(smooth, multiplier, weights);
    priced += Math.abs(multiplier);
  });
  const { lower, upper } = polytopeOf(model.limits, model.bins, model.shares);
  let cheapestMore = Infinity, dearestLess = -Infinity;
  for (let i = 0; i < x.length; i++) {
    const more = smooth[i] + (x[i] < 0 ? -kink[i] : kink[i]);
    const less = smooth[i] + (x[i] > 0 ? kink[i] : -kink[i]);
    if (x[i] < upper[i] && !(more >= cheapestMore)) cheapestMore = more;
    if (x[i] > lower[i] && !(less <= dearestLess)) dearestLess = less;
  }
  const gain = dearestLess - cheapestMore;
  return gain <= 0 || x.length === 1 ? 0 : gain / 2 / (size + 1e-4 * priced);
}

/** The certificate of an optimal schedule. Any other schedule is refused. */
export function certify(model: Model, value: Valuation, witness: Witness): Certificate {
  const kktResidual = residualOf(model, value, witness);
  const constraintViolation = violationOf(model, value);
  if (!(kktResidual <= TOLERANCE && constraintViolation <= TOLERANCE)) {
    throw new Refusal(
      "notConverged",
      `the answer failed its certificate: expected a KKT residual and a constraint violation of ` +
        `at most ${TOLERANCE}, found ${kktResidual.toExponential(1)} and ` +
        constraintViolation.toExponential(1),
    );
  }
  const optimum = model.window.ownVolume === "exact" ? "local" : "global";
  return { kktResidual, constraintViolation, optimum };
}

import type { Solution } from "../numerics/qp/program.ts";
import { maxAbs, sumAbs } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import { varianceExcess } from "./certificate.ts";
import { roundedUp } from "./infeasible.ts";
import { maximiser, NoOptimum } from "./maximiser.ts";
import type { Model } from "./model.ts";
import { totalVariance, type Valuation, valueOf } from "./objective.ts";

const KEY = "constraints.maxVariance";
const ON_CAP = 1e-11;
const MAX_STEPS = 100;

/** The optimum when variance costs `extra` on top of the risk aversion. */
export interface Trial {
  extra: number;
  solution: Solution;
  value: Valuation;
}

function tooTight(model: Model, least: number): Refusal {
  const { oneSided, caps, rows, maxVariance } = model.limits;
  if (model.window.ownVolume === "exact") {
    return new Refusal(
      "notConverged",
      `${KEY}: with "exact" ownVolume the least variance found is ${roundedUp(least)}, ` +
        `above the cap of ${maxVariance}`,
    );
  }
  const others = [
    ...oneSided ? ["constraints.oneSided"] : [],
    ...[...caps, ...rows].map((c) => c.key),
  ];
  return new Refusal(
    "infeasible",
    `${KEY}: no schedule has so little variance` +
      (others.length > 0 ? ` within ${others.join(" and ")}` : "") +
      `; the smallest ${KEY} that would do is ${roundedUp(least)}, found ${maxVariance}`,
    { conflict: [KEY, ...others], smallest: { [KEY]: least } },
  );
}

/**
 * The optimum under all constraints. The variance cap's multiplier acts as added risk aversion, and
 * the variance falls as it grows, so it is bracketed and then found by the Illinois method.
 */
export function optimumOf(model: Model): Trial {
  const maximise = maximiser(model);
  const attempt = (extra: number): Trial => {
    const solution = maximise(model.riskAversion + extra);
    return { extra, solution, value: valueOf(model, solution.x) };
  };
  const excess = (trial: Trial): number => varianceExcess(model, trial.value.variance);

  let low: Trial | undefined;
  try {
    low = attempt(0);
    if (excess(low) <= ON_CAP) return low;
  } catch (error) {
    const isCapped = model.limits.maxVariance < Infinity && totalVariance(model) > 0;
    if (!(error instanceof NoOptimum && isCapped)) throw error;
  }

  // The multiplier at which risk begins to rival the other terms.
  const stiffness = sumAbs(model.lags) / model.bins + model.temporary +
    (maxAbs(model.trend) + model.halfSpread) / model.shares;
  const natural = model.riskAversion + (stiffness || 1) / totalVariance(model);
  let high = attempt(natural);
  while (!low) {
    if (excess(high) > 0) low = high;
    else if (high.extra < 1e-12 * natural) throw new Refusal("notConverged", `${KEY}: too loose`);
    else high = attempt(high.extra / 16);
  }
  while (excess(high) > ON_CAP) {
    const hasSettled = low.value.variance - high.value.variance <= 1e-13 * high.value.variance;
    if (high.extra > (hasSettled ? 1e8 : 1e16) * natural * model.bins) {
      throw tooTight(model, high.value.variance);
    }
    [low, high] = [high, attempt(16 * high.extra)];
  }

  // 1/√variance is nearly linear in the multiplier.
  const gap = ({ value }: Trial): number =>
    Math.sqrt(model.limits.maxVariance / value.variance) - 1;
  let [below, above, moved] = [gap(low), gap(high), 0];
  for (let step = 0; step < MAX_STEPS && excess(high) < -ON_CAP; step++) {
    const share = Number.isFinite(above) ? below / (below - above) : 0.5;
    const trial = attempt(low.extra + share * (high.extra - low.extra));
    if (excess(trial) > ON_CAP) {
      [low, below, above, moved] = [trial, gap(trial), moved < 0 ? above / 2 : above, -1];
    } else {
      [high, above, below, moved] = [trial, gap(trial), moved > 0 ? below / 2 : below, 1];
    }
  }
  return high;
}

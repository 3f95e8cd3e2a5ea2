/** The problem as a quadratic program (Proposition 3, with the Hessian made symmetric). */
import { copy, zeros } from "../numerics/allocate.ts";
import { type Departure, Hessian } from "../numerics/qp/hessian.ts";
import type { Program } from "../numerics/qp/program.ts";
import {
  addScaled,
  difference,
  dot,
  maxAbs,
  scaled,
  sumBackwards,
  sumForwards,
} from "../numerics/vectors.ts";
import { polytopeOf } from "./constraints.ts";
import type { Model } from "./model.ts";

/** 2γτ·LΣL'y, up to a constant. */
function riskSlope(model: Model, riskAversion: number, y: Float64Array): Float64Array {
  if (!model.covariance || riskAversion === 0) return zeros(y.length);
  const slope = model.covariance.times(sumBackwards(copy(y)));
  slope[0] = 0;
  return sumForwards(scaled(slope, 2 * riskAversion * model.tau));
}

/** P = I − x0·M and its transpose, so that y = Px − x0·a with first-order own volume. */
function ownVolumeMap(
  { window, shares }: Model,
): Record<"P" | "Pt", (x: Float64Array) => Float64Array> {
  const { start, end, weights, volume, ownVolume } = window;
  if (ownVolume !== "firstOrder") return { P: (x) => x, Pt: (x) => x };
  const leverage = shares / volume;
  return {
    P(x): Float64Array {
      const out = copy(x), total = x.subarray(start, end).reduce((sum, item) => sum + item, 0);
      for (let i = start; i < end; i++) out[i] -= leverage * (x[i] - weights[i] * total);
      return out;
    },
    Pt(x): Float64Array {
      const out = copy(x), mean = dot(weights, x);
      for (let i = start; i < end; i++) out[i] -= leverage * (x[i] - mean);
      return out;
    },
  };
}

/** k(P'G + G'P) + 2θ/τ + 2γτ·P'LΣL'P, where that is more than Toeplitz plus a random walk. */
function departureOf(model: Model, riskAversion: number): Departure | undefined {
  const isDense = riskAversion > 0 && model.covariance?.isDiagonal === false;
  const hasOwnVolume = model.window.ownVolume === "firstOrder";
  if (!isDense && !hasOwnVolume) return undefined;
  const { P, Pt } = ownVolumeMap(model);
  return {
    dominatesToeplitz: !hasOwnVolume,
    multiply(x, out): void {
      const y = P(x), inner = riskSlope(model, riskAversion, y);
      addScaled(inner, 1, model.impact.times(x));
      out.set(Pt(inner));
      addScaled(out, 1, model.impact.transposeTimes(y));
      addScaled(out, 2 * model.temporary, x);
    },
  };
}

/**
 * A point to expand about, and the slope there. It is the benchmark's own schedule, where y = 0, so
 * that no risk aversion swamps the slope's digits. The arrival price has no such schedule: it takes
 * even trading, or everything at once if the slope is gentler there.
 */
function expansionOf(model: Model, riskAversion: number): Pick<Program, "centre" | "slope"> {
  const { bins, shares, window } = model;
  const isArrival = window.start === window.end;
  const at = (centre: Float64Array): Pick<Program, "centre" | "slope"> => {
    const slope = ownVolumeMap(model).Pt(difference(model.impact.times(centre), model.trend));
    addScaled(slope, 2 * model.temporary, centre);
    if (isArrival) {
      addScaled(slope, 1, model.impact.transposeTimes(centre));
      addScaled(slope, 1, riskSlope(model, riskAversion, centre));
    }
    return { centre, slope };
  };
  if (!isArrival) return at(scaled(window.weights, shares));
  const even = at(zeros(bins).fill(shares / bins));
  if (riskAversion === 0) return even;
  const atOnce = at(zeros(bins).fill(shares, 0, 1));
  return maxAbs(atOnce.slope) < maxAbs(even.slope) ? atOnce : even;
}

/** The program at a given risk aversion; with exact own volume, the one that ignores it. */
export function programOf(model: Model, riskAversion: number): Program {
  const { bins, shares, covariance } = model;
  const lags = copy(model.lags);
  lags[0] = 2 * lags[0] + 2 * model.temporary;
  const walk = covariance && riskAversion > 0 && maxAbs(covariance.diagonal) > 0
    ? scaled(covariance.diagonal, 2 * riskAversion * model.tau)
    : undefined;

  return {
    ...polytopeOf(model.limits, bins, shares),
    hessian: new Hessian(lags, walk, departureOf(model, riskAversion)),
    ...expansionOf(model, riskAversion),
    kink: zeros(bins).fill(model.halfSpread),
  };
}

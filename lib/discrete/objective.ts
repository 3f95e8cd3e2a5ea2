/**
 * The profit of a schedule, its variance, and their slopes, straight from the definitions:
 *
 *     expectedProfit = −k y'Gx + √τ y'Lμ − θ x'x/τ − δ Σ|x|,   variance = τ y'LΣL'y,
 *
 * where y = x − x0·η, and η may depend on x (section 4.2). Nothing here knows about the solver.
 */
import { copy, zeros } from "../numerics/allocate.ts";
import {
  addScaled,
  difference,
  dot,
  maxAbs,
  scaled,
  sumAbs,
  sumBackwards,
  sumForwards,
} from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import type { Model } from "./model.ts";

/** A schedule's worth, and the vectors that it is made from. */
export interface Valuation {
  x: Float64Array;
  /** η. */
  weights: Float64Array;
  /** y: the trades less the benchmark's. */
  excess: Float64Array;
  /** kGx: how far the trades have pushed the price. */
  pushed: Float64Array;
  /** τΣL'y, if there is a Σ. */
  exposure: Float64Array | undefined;
  parts: { impact: number; drift: number; temporaryImpact: number; halfSpread: number };
  expectedProfit: number;
  variance: number;
}

/** The slopes of −expectedProfit + γ·variance, which has the form f(x, |x|). */
export interface Slopes {
  /** ∂f/∂x. */
  smooth: Float64Array;
  /** ∂f/∂|x|. */
  kink: Float64Array;
  /** The size of the terms that they were summed from. */
  size: number;
}

/** η. To first order it is a + Mx with M = (diag(B) − aB')/W; exactly, it is ∝ V + |x|. */
function benchmarkWeights({ window }: Model, x: Float64Array): Float64Array {
  const { start, end, weights, volume, ownVolume } = window;
  if (ownVolume === "ignore") return weights;
  const own = ownVolume === "exact" ? x.subarray(start, end).map(Math.abs) : x.subarray(start, end);
  const total = own.reduce((sum, shares) => sum + shares, 0);
  const base = ownVolume === "exact" ? volume + total : volume;
  const moved = copy(weights);
  for (let i = start; i < end; i++) moved[i] += (own[i - start] - weights[i] * total) / base;
  return moved;
}

export function valueOf(model: Model, x: Float64Array): Valuation {
  const weights = benchmarkWeights(model, x);
  const excess = copy(x);
  addScaled(excess, -model.shares, weights);
  const pushed = model.impact.times(x);
  const parts = {
    impact: 0 - dot(excess, pushed),
    drift: dot(excess, model.trend),
    temporaryImpact: 0 - model.temporary * dot(x, x),
    halfSpread: 0 - model.halfSpread * sumAbs(x),
  };
  const expectedProfit = parts.impact + parts.drift + parts.temporaryImpact + parts.halfSpread;
  let exposure: Float64Array | undefined, variance = 0;
  if (model.covariance) {
    const open = sumBackwards(copy(excess));
    exposure = scaled(model.covariance.times(open), model.tau);
    variance = Math.max(0, dot(open, exposure));
  }
  if (!Number.isFinite(expectedProfit - model.riskAversion * variance)) {
    throw new Refusal("tooLarge", "the profit or its variance overflows; choose larger units");
  }
  return { x, weights, excess, pushed, exposure, parts, expectedProfit, variance };
}

export function slopesOf(model: Model, value: Valuation, riskAversion: number): Slopes {
  const { x, weights, excess, pushed, exposure } = value;
  const { start, end, volume, ownVolume } = model.window;
  const smooth = model.impact.transposeTimes(excess);
  const kink = zeros(x.length).fill(model.halfSpread);
  let size = maxAbs(smooth) + maxAbs(pushed) + maxAbs(model.trend) + model.halfSpread +
    2 * model.temporary * maxAbs(x);

  const byExcess = difference(pushed, model.trend);
  if (exposure && riskAversion > 0) {
    const risk = scaled(exposure, 2 * riskAversion);
    // The first innovation moves every price alike, so it cannot favour one bin over another.
    risk[0] = 0;
    addScaled(byExcess, 1, sumForwards(risk));
    // Under great risk aversion y is tiny, and the rounding of the trades alone moves this term.
    size += maxAbs(risk) + 1e-4 * 2 * riskAversion * totalVariance(model) * sumAbs(x);
  }
  addScaled(smooth, 1, byExcess);
  addScaled(smooth, 2 * model.temporary, x);

  if (ownVolume !== "ignore") {
    const isExact = ownVolume === "exact";
    const leverage = model.shares / (volume + (isExact ? sumAbs(x.subarray(start, end)) : 0));
    const mean = dot(isExact ? weights : model.window.weights, byExcess);
    const target = isExact ? kink : smooth;
    for (let i = start; i < end; i++) target[i] -= leverage * (byExcess[i] - mean);
    size *= 1 + leverage;
  }
  return { smooth, kink, size };
}

/** τ·trace(Σ): the variance of the price over the horizon, were its changes independent. */
export function totalVariance({ covariance, tau }: Model): number {
  return covariance ? tau * sumAbs(covariance.diagonal) : 0;
}

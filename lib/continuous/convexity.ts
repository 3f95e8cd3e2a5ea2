import { least, max } from "d3-array";
import { cellAverages } from "../kernels/cell_averages.ts";
import type { PanelledKernel } from "../kernels/moments.ts";
import { shapeFaults } from "../kernels/shape.ts";
import { type Convexity, convexityOf } from "../numerics/qp/convexity.ts";
import { Hessian } from "../numerics/qp/hessian.ts";
import { carefulSum, maxAbs, scaled, toArray } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import { type CurveModel, indexAt } from "./problem.ts";

const BINS = 2048;
/** The shares of the horizon on which round trips are sought. */
const SPANS = [1, 1e-2, 1e-4, 1e-6];

function curvature(
  model: CurveModel,
  kernel: PanelledKernel,
  from: number,
  tau: number,
): Convexity | undefined {
  const { variance, risk } = model;
  const lags = cellAverages(kernel, tau, BINS);
  lags[0] *= 2;
  // The risk is overstated a little, so a round trip that pays here pays in continuous time.
  const walk = lags.map((_, i) => {
    const [first, last] = [i - 1, i + 1].map((edge) => indexAt(variance, from + edge * tau));
    return 2 * risk * tau * max(variance.slice(first, last + 1), ({ level }) => level)!;
  });
  try {
    return convexityOf(new Hessian(lags, risk > 0 ? walk : undefined));
  } catch (error) {
    // Too near to flat to tell: the solver's own factorisation has the last word.
    if (!(error instanceof Refusal)) throw error;
  }
}

/**
 * Refuses a problem in which a round trip pays. None does under a convex, decreasing kernel
 * (Pólya). Any other is searched on equal bins: over the horizon, then on ever shorter spans where
 * the risk is least, because the solver's mesh is coarse wherever the solution is smooth.
 */
export function checkConvex(model: CurveModel, kernel: PanelledKernel): void {
  const { risesAt, concaveAt } = shapeFaults(kernel);
  if (risesAt === null && concaveAt === null) return;
  const calmest = least(model.variance, ({ level }) => level)!;
  for (const share of SPANS) {
    const span = share * model.horizon;
    const from = Math.max(0, Math.min(calmest.from, model.horizon - span));
    const found = curvature(model, kernel, from, span / BINS);
    if (found?.verdict !== "concave") continue;
    const centred = scaled(found.direction, 1, -carefulSum(found.direction) / BINS);
    throw new Refusal(
      "notConvex",
      "kernel: expected every round trip to cost something, found one that gains without limit " +
        `as it grows (the error's roundTrip holds it, on equal bins from ${from} to ${
          from + span
        })`,
      { roundTrip: toArray(scaled(centred, 1 / maxAbs(centred))) },
    );
  }
}

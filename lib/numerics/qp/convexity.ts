import { randomLcg, randomNormal } from "d3-random";
import { Refusal } from "../../refusal.ts";
import { conjugateGradients, type Ending } from "../conjugate_gradients.ts";
import { carefulSum, dot } from "../vectors.ts";
import type { Hessian } from "./hessian.ts";

/** How a quadratic form curves on vectors that sum to zero, with a direction that shows it. */
export type Convexity =
  | { verdict: "strict" }
  | { verdict: "flat" | "concave"; direction: Float64Array };

const PROBE_TOLERANCE = 1e-11;

function removeMean(x: Float64Array): void {
  const mean = carefulSum(x) / x.length;
  for (let i = 0; i < x.length; i++) x[i] -= mean;
}

/**
 * Conjugate gradients on a seeded random right-hand side. While every curvature met is positive,
 * the residual's polynomial has only positive roots, and so cannot shrink a component along an
 * eigenvector whose eigenvalue is not positive. Convergence thus shows that there is none, unless
 * the random vector was orthogonal to it to eleven digits.
 */
function probe(hessian: Hessian): Ending {
  const n = hessian.lags.length;
  const normal = randomNormal.source(randomLcg(0.1901))();
  const residual = new Float64Array(n).map(() => normal());
  const system = {
    multiply: hessian.multiply.bind(hessian),
    precondition: hessian.preconditioner.on(new Int32Array(n).map((_, i) => i)),
    project: removeMean,
  };
  return conjugateGradients(system, new Float64Array(n), residual, PROBE_TOLERANCE);
}

/** d'Hd / d'd. */
export function curvatureAlong(hessian: Hessian, direction: Float64Array): number {
  const image = new Float64Array(direction.length);
  hessian.multiply(direction, image);
  return dot(direction, image) / dot(direction, direction);
}

/** Decides convexity: by the spectrum's bound if that is enough, and otherwise by probing. */
export function convexityOf(hessian: Hessian): Convexity {
  const { noise } = hessian;
  if (hessian.lags.length === 1 || hessian.leastCurvature() > noise) return { verdict: "strict" };
  const strict = probe(hessian.shifted(-noise));
  if (strict.status === "converged") return { verdict: "strict" };
  const margin = 1e3 * noise;
  if (strict.status === "notPositive" && curvatureAlong(hessian, strict.direction) < -margin) {
    return { verdict: "concave", direction: strict.direction };
  }
  const loose = probe(hessian.shifted(margin || 1));
  if (loose.status === "notPositive") return { verdict: "concave", direction: loose.direction };
  if (strict.status === "notPositive") return { verdict: "flat", direction: strict.direction };
  throw new Refusal(
    "notConverged",
    "kernel: some round trips cost so little that convexity cannot be decided; " +
      "a little temporaryImpact would settle it",
  );
}

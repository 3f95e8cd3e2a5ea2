import { convexityOf } from "../numerics/qp/convexity.ts";
import { minimise } from "../numerics/qp/minimise.ts";
import type { Solution } from "../numerics/qp/program.ts";
import { carefulSum, maxAbs, scaled, toArray } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import { descend } from "./descent.ts";
import type { Model } from "./model.ts";
import { programOf } from "./quadratic.ts";

/** The refusal for an objective that is convex, but so flat that it has no optimum. */
export class NoOptimum extends Refusal {}

function asRoundTrip(direction: Float64Array): { roundTrip: number[] } {
  const centred = scaled(direction, 1, -carefulSum(direction) / direction.length);
  return { roundTrip: toArray(scaled(centred, 1 / maxAbs(centred))) };
}

/**
 * A function that maximises the utility under the linear constraints, at the problem's risk
 * aversion or any greater one. Each call starts from the last call's answer.
 */
export function maximiser(model: Model): (riskAversion: number) => Solution {
  const { ownVolume } = model.window;
  let last: Solution | undefined;
  let strictFrom = Infinity;
  return (riskAversion) => {
    const program = programOf(model, riskAversion);
    const shape = riskAversion >= strictFrom ? undefined : convexityOf(program.hessian);
    if (shape?.verdict === "concave") {
      throw new Refusal(
        "notConvex",
        `${ownVolume === "firstOrder" ? "kernel and ownVolume" : "kernel"}: expected every round ` +
          "trip to cost something, found one that gains without limit as it grows " +
          "(the error's roundTrip holds it)",
        asRoundTrip(shape.direction),
      );
    }
    if (shape?.verdict === "strict") strictFrom = riskAversion;
    if (shape?.verdict === "flat") {
      const stiffness = program.hessian.norm + maxAbs(program.slope) / model.shares;
      program.hessian = program.hessian.shifted(1e-4 * stiffness || 1);
    }
    const first = minimise(program, last);
    if (!first.feasible) {
      throw new Refusal("notConverged", "constraints: rounding hides whether they can be met");
    }
    if (ownVolume !== "exact" && shape?.verdict !== "flat") return last = first;

    last = descend(model, riskAversion, program, first);
    if (last) return last;
    if (shape?.verdict !== "flat") {
      throw new Refusal(
        "notConverged",
        `ownVolume: the search for the "exact" optimum did not settle`,
      );
    }
    throw new NoOptimum(
      "notConvex",
      "kernel: expected every round trip to cost something, found one that is free (the error's " +
        "roundTrip holds it), and no optimum; add temporaryImpact, risk aversion or a cap",
      asRoundTrip(shape.direction),
    );
  };
}

/** Why constraints cannot be met: which of them conflict, and how far a cap falls short. */
import { Hessian } from "../numerics/qp/hessian.ts";
import { minimise } from "../numerics/qp/minimise.ts";
import type { Polytope } from "../numerics/qp/program.ts";
import { addScaled, carefulSum, maxAbs } from "../numerics/vectors.ts";
import { Refusal } from "../refusal.ts";
import { type Cap, type Limits, polytopeOf } from "./constraints.ts";
import type { Model } from "./model.ts";

const ONE_SIDED = "constraints.oneSided";

/** Row multipliers that prove the limits cannot be met (Farkas' lemma), or nothing if they can. */
function disproof(limits: Limits, { bins, shares }: Model): Float64Array | undefined {
  const polytope = polytopeOf(limits, bins, shares);
  if (carefulSum(polytope.upper) < shares * (1 - 2e-15)) {
    return new Float64Array(polytope.rows.length).fill(-1, 0, 1);
  }
  if (limits.rows.length === 0) return undefined;
  const zeros = new Float64Array(bins);
  const { feasible, multipliers } = minimise({
    ...polytope,
    hessian: new Hessian(zeros.slice().fill(1, 0, 1)),
    centre: zeros.slice().fill(shares / bins),
    slope: zeros,
    kink: zeros,
  });
  return feasible ? undefined : multipliers;
}

/** Whether the least of y'Ax within the bounds exceeds the most that the rows allow it. */
function disproves(multipliers: Float64Array, { lower, upper, rows }: Polytope): boolean {
  const combined = new Float64Array(lower.length);
  const noise = 1e-10 * maxAbs(multipliers);
  let allowed = 0;
  rows.forEach(({ weights, min, max }, j) => {
    if (Math.abs(multipliers[j]) <= noise) return;
    addScaled(combined, multipliers[j], weights);
    allowed += multipliers[j] * (multipliers[j] > 0 ? max : min);
  });
  const least = combined.map((c, i) => c > noise ? c * lower[i] : c < -noise ? c * upper[i] : 0);
  return carefulSum(least) > allowed;
}

function keepOnly(limits: Limits, keys: string[]): Limits {
  return {
    ...limits,
    oneSided: keys.includes(ONE_SIDED),
    caps: limits.caps.filter(({ key }) => keys.includes(key)),
    rows: limits.rows.filter(({ key }) => keys.includes(key)),
  };
}

/** A set of constraints that conflict, from which none can be left out. */
function conflictOf(model: Model, proof: Float64Array): string[] {
  const { limits } = model;
  const noise = 1e-10 * maxAbs(proof);
  let keys = [
    ...limits.oneSided ? [ONE_SIDED] : [],
    ...limits.caps.map(({ key }) => key),
    ...limits.rows.filter((_, j) => Math.abs(proof[j + 1]) > noise).map(({ key }) => key),
  ];
  for (const key of keys) {
    const others = keys.filter((other) => other !== key);
    if (disproof(keepOnly(limits, others), model)) keys = others;
  }
  return keys;
}

/**
 * The least level of one cap that makes the problem feasible, if there is one. Each disproof rules
 * out all levels up to some value, which bisection finds; that level is then tried.
 */
function smallestLevel(model: Model, cap: Cap, firstProof: Float64Array): number | undefined {
  const { limits, bins, shares } = model;
  const at = (level: number): Limits => ({
    ...limits,
    caps: limits.caps.map((other) => other === cap ? { ...cap, level } : other),
  });
  let level = cap.level, proof: Float64Array | undefined = firstProof;
  for (let round = 0; proof; round++, proof = disproof(at(level), model)) {
    const ruledOut = (trial: number): boolean =>
      disproves(proof!, polytopeOf(at(trial), bins, shares));
    if (round > 100 || ruledOut(1e200)) return undefined;
    let low = level;
    level = level * (1 + 1e-14) || shares / (bins * maxAbs(cap.shape));
    while (ruledOut(level)) [low, level] = [level, 4 * level];
    while (level - low > 4e-16 * level) {
      const middle = (low + level) / 2;
      if (ruledOut(middle)) low = middle;
      else level = middle;
    }
  }
  return level;
}

/** A number to six digits, rounded up so that it can be pasted as a cap. */
export function roundedUp(value: number): number {
  const nearest = Number(value.toPrecision(6));
  if (nearest >= value * (1 - 1e-15)) return nearest;
  return Number((nearest + 10 ** (Math.floor(Math.log10(value)) - 5)).toPrecision(6));
}

/** Throws if no schedule meets the linear constraints, and says why. */
export function checkFeasible(model: Model): void {
  const { limits } = model;
  if (limits.caps.length + limits.rows.length === 0) return;
  const proof = disproof(limits, model);
  if (!proof) return;
  const conflict = conflictOf(model, proof);
  const smallest: Record<string, number> = {};
  let message = `${conflict.join(" and ")}: no schedule trades all ${model.shares} shares within ` +
    (conflict.length > 1 ? "these together" : "this");
  for (const cap of limits.caps.filter(({ key }) => conflict.includes(key))) {
    const level = smallestLevel(model, cap, proof);
    if (level === undefined) continue;
    smallest[cap.key] = level;
    message += cap.isList
      ? `; the smallest multiple of ${cap.key} that would do is ${roundedUp(level)}`
      : `; the smallest ${cap.key} that would do is ${roundedUp(level)}, found ${cap.level}`;
  }
  throw new Refusal("infeasible", message, { conflict, smallest });
}

import { zeros } from "../allocate.ts";
import type { Hessian } from "./hessian.ts";

/** min ≤ weights·x ≤ max. */
export interface Row {
  weights: Float64Array;
  min: number;
  max: number;
}

/** Bounds on each entry and on linear rows. The first row is Σx = constant. */
export interface Polytope {
  lower: Float64Array;
  upper: Float64Array;
  rows: Row[];
}

/**
 * Minimise ½ d'Hd + slope·d + Σ kink·|x| over a polytope, where d = x − centre. The centre
 * meets the first row, and H is positive definite on vectors that sum to zero.
 */
export interface Program extends Polytope {
  hessian: Hessian;
  centre: Float64Array;
  slope: Float64Array;
  kink: Float64Array;
}

/** A point, a multiplier for each row, and the piece that each entry and row lies on. */
export interface Iterate {
  x: Float64Array;
  multipliers: Float64Array;
  pieces: Uint8Array;
}

/** The optimum, or row multipliers whose combination no point within the bounds can meet. */
export interface Solution extends Iterate {
  feasible: boolean;
}

/** The row Σx = total. */
export function totalRow(n: number, total: number): Row {
  return { weights: zeros(n).fill(1), min: total, max: total };
}

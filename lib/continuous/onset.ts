import { max } from "d3-array";
import { invalid } from "../check.ts";
import type { PanelledKernel } from "../kernels/moments.ts";

/**
 * How a kernel leaves lag 0, which decides what the optimum does wherever the problem changes.
 *
 * - `"steep"`, infinite or with an infinite slope: the rate diverges, and there are no blocks.
 * - `"sloping"`, with a finite slope: there are blocks.
 * - `"level"`, with no slope: without risk, ever faster round trips cost ever less.
 * - `"constant"`: it never leaves.
 */
export interface Onset {
  type: "steep" | "sloping" | "level" | "constant";
  /** |G'(0)|, where that is finite. */
  slope: number;
  /** The shortest lag at which a sloping kernel is seen to bend. */
  bend: number;
  /** The narrowest cell in which rounding leaves the cost of a round trip intact. */
  floor: number;
}

/** Measures the power of t in G(0) − G(t), at the shortest lag where rounding lets it be seen. */
export function onsetOf({ at, singular, edges }: PanelledKernel, horizon: number): Onset {
  const finest = 1e-12 * horizon;
  if (singular) return { type: "steep", slope: Infinity, bend: 0, floor: finest };
  const size = max([0, ...edges], (t) => Math.abs(at(t)))!;
  const fall = (t: number) => Math.abs(at(0) - at(t));
  const firstLag = (isPast: (t: number) => boolean, t = edges[0]) => {
    while (t < horizon / 4 && !isPast(t)) t *= 2;
    return t;
  };
  const seen = firstLag((t) => fall(t) > 1e-10 * size);
  const power = Math.log2(fall(2 * seen) / fall(seen));
  if (seen === edges[0] && power < 1e-6) {
    throw invalid("kernel", `its limit at lag 0 (Infinity, if it diverges), with no jump`, at(0));
  }
  const slope = fall(seen) / seen;
  const type = edges.every((t) => fall(t) === 0)
    ? "constant"
    : power < 0.998
    ? "steep"
    : power < 1.002
    ? "sloping"
    : "level";
  const isFlat = type === "level" || type === "constant";
  return {
    type,
    slope,
    bend: isFlat ? horizon : firstLag((t) => Math.abs(fall(t) / t - slope) > slope / 2, seen),
    floor: isFlat ? 1e-7 * horizon : Math.max(finest, firstLag((t) => fall(t) > 1e-8 * size)),
  };
}

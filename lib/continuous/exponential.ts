import { sum } from "d3-array";
import { blocksUpTo, rounding, type UnitSolution } from "./curve.ts";
import { type CurveModel, edgesOf, levelAt, runningIntegral } from "./problem.ts";

/**
 * The risk-neutral optimum for G = exp(−ρt). Against the arrival price it is u: blocks of
 * 1/(2 + ρT) at both ends, and an even flow between. Against a window it is
 *
 *     v = η/2 + u/2 + η'/(2ρ),   with the profit ∫η² dt/(4ρ) − 1/(4(2 + ρT)),
 *
 * so each jump of η, those at 0 and T included, is a block of jump/(2ρ).
 */
export function exponentialSolution({ horizon, weights }: CurveModel, rho: number): UnitSolution {
  const { type, steps } = weights;
  const end = 1 / (2 + rho * horizon);
  const share = type === "arrival" ? 1 : 1 / 2;
  const flow = steps.map((step) => ({ ...step, level: step.level / 2 + share * rho * end }));
  const breaks = edgesOf(steps);
  const blocks = breaks.flatMap((time, i) => {
    const jump = ((steps[i]?.level ?? 0) - (steps[i - 1]?.level ?? 0)) / (2 * rho);
    const shares = jump + (i === 0 || i === steps.length ? share * end : 0);
    return Math.abs(shares) > 8 * Number.EPSILON * Math.abs(jump) ? [{ time, shares }] : [];
  });
  // Measured from flat volume, both terms are positive and nothing cancels.
  const unevenness = sum(steps, ({ from, to, level }) => (level - 1 / horizon) ** 2 * (to - from));
  const profit = type === "arrival" ? -end : unevenness / (4 * rho) + end / (2 * rho * horizon);
  const [flowed, jumped] = [runningIntegral(flow), blocksUpTo(blocks)];
  return {
    rate: (t) => levelAt(flow, t),
    traded: (t) => flowed(t) + jumped(t),
    blocks,
    breaks,
    profit,
    method: "closedForm",
    error: rounding(profit, 1 + sum(blocks, ({ shares }) => Math.abs(shares))),
  };
}

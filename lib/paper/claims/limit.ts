/** Continuous time as the limit of the discrete solver, which uses none of the closed forms. */
import { sum } from "d3-array";
import { optimalSchedule } from "../../discrete/optimal_schedule.ts";
import type { Problem } from "../../discrete/problem.ts";
import type { Kernel } from "../../kernels/families.ts";

export interface Limit {
  trades: number[];
  profit: number;
  /** Shares traded by a time, and the rate at one, where that is the edge of a bin. */
  traded(t: number): number;
  rate(t: number): number;
}

export const ARRIVAL = { benchmark: { type: "arrival" } } as const;
/** The exponential kernel at which the ledger checks closed forms. */
export const RHO = 2;
export const EXPONENTIAL: Kernel = { type: "exponential", rho: RHO };

/** One share over T = 1 in 4,000 bins, with the kernel averaged over cells. */
export function discreteLimit(kernel: Kernel, changes: Partial<Problem> = {}): Limit {
  const problem: Problem = {
    shares: 1,
    horizon: 1,
    bins: 4000,
    kernel,
    discretisation: "cellAverage",
    ...changes,
  };
  const { trades, expectedProfit } = optimalSchedule(problem);
  const tau = problem.horizon! / problem.bins, edge = (t: number): number => Math.round(t / tau);
  return {
    trades,
    profit: expectedProfit,
    traded: (t) => sum(trades.slice(0, edge(t))),
    rate: (t) => (trades[edge(t) - 1] + trades[edge(t)]) / (2 * tau),
  };
}

import { range, sum } from "d3-array";
import { checkNumber, checkObject } from "../check.ts";
import { Refusal } from "../refusal.ts";
import {
  checkHorizon,
  checkWeights,
  type CurveBenchmark,
  unboundedClose,
  type Weights,
} from "./benchmark.ts";
import type { Kernel } from "./families.ts";
import { cheapest, profitOf, triggered } from "./manipulation.ts";
import { panelKernel, type PanelledKernel } from "./moments.ts";
import { pairIntegrals, type Stretch } from "./pair_integrals.ts";
import { resolveKernel } from "./resolve.ts";
import { shapeFaults } from "./shape.ts";

/** Where a diagnosis looks. */
export interface DiagnosisOptions {
  /** The longest lag, and the time that a strategy has. */
  horizon: number;
  /** Strategies trade on a grid of this many equal bins: 200 by default, at most 1,000. */
  bins?: number;
  /** The benchmark for transaction-triggered manipulation: the arrival price by default. */
  benchmark?: CurveBenchmark;
  /** Market volume on equal cells, for a VWAP benchmark. */
  volume?: number | ArrayLike<number>;
}

/** A strategy that shows manipulation, and its expected profit in continuous time with k = 1. */
export interface Manipulation {
  /** When each trade starts. It lasts `resolution.tradeDuration`. */
  times: number[];
  trades: number[];
  profit: number;
}

/** What a kernel allows. A manipulation is null where none was found at this resolution. */
export interface Diagnosis {
  /** Whether G(0) is infinite. */
  singular: boolean;
  /** Whether G never rises, and if it does, the first lag at which it was seen to. */
  decreasing: boolean;
  risesAt: number | null;
  /** Whether G never bends downwards, and if it does, the first lag at which it was seen to. */
  convex: boolean;
  concaveAt: number | null;
  /** Whether no strategy at all has a negative impact cost. A cost of zero is allowed. */
  positiveDefinite: boolean;
  /** A round trip that sells one share in all, buys it back, and earns a profit. */
  priceManipulation: Manipulation | null;
  /**
   * An order of one share that trades against itself and earns more against the benchmark than
   * `oneSidedProfit`, which no strategy on the grid can pass without doing so.
   */
  transactionTriggered: (Manipulation & { oneSidedProfit: number }) | null;
  /** The grid of the strategies, and the number of lags at which the shape was checked. */
  resolution: { horizon: number; bins: number; tradeDuration: number; lags: number };
}

const MAX_BINS = 1000;

/** How far one share traded over a stretch moves the benchmark. */
function pull(kernel: PanelledKernel, { type, steps }: Weights, trade: Stretch): number {
  if (type === "close") return kernel.at(steps[0].to - trade.to);
  const piece = (from: number, to: number): Stretch => ({ from, to, terms: 1 });
  const width = trade.to - trade.from;
  const on = (late: Stretch, early: Stretch) =>
    late.to > late.from && (early.to > early.from || width === 0)
      ? pairIntegrals(kernel, late, early)[0] * (late.to - late.from) *
        (width ? (early.to - early.from) / width : 1)
      : 0;
  return sum(steps, ({ from, to, level }) => {
    if (level === 0 || to <= trade.from) return 0;
    const during = piece(Math.max(from, trade.from), Math.min(to, trade.to));
    const after = piece(Math.max(from, trade.to), to);
    return level * (on(after, trade) + on(during, during) + on(during, piece(trade.from, from)));
  });
}

/**
 * Says whether a kernel is decreasing, convex and positive definite up to a horizon, and looks for
 * strategies that manipulate it.
 *
 * The strategies are blocks at the edges of the bins or, where G(0) is infinite and a block would
 * cost without limit, even flows within each bin. Either is priced exactly in continuous time. A
 * round trip that pays is the lowest eigenvector of the cost on round trips. For the
 * transaction-triggered kind, the best order is set against the best one-sided order.
 *
 * @example
 * ```ts
 * import { equal, ok } from "node:assert/strict";
 * import { diagnoseKernel } from "transient-vwap";
 *
 * const kernel = { type: "exponential", rho: 2 } as const;
 * equal(diagnoseKernel(kernel, { horizon: 1 }).transactionTriggered, null);
 * const found = diagnoseKernel(kernel, { horizon: 1, benchmark: { type: "vwap" } });
 * ok(found.convex && found.transactionTriggered!.trades.at(-1)! < 0);
 * ```
 */
export function diagnoseKernel(kernel: Kernel, options: DiagnosisOptions): Diagnosis {
  const given = checkObject(options, "options", ["horizon", "bins", "benchmark", "volume"]);
  const { bins: count = 200, benchmark = "arrival" } = given;
  const horizon = checkHorizon(given.horizon);
  const bins = checkNumber(count, "bins", { min: 2, whole: true });
  if (bins > MAX_BINS) {
    throw new Refusal("tooLarge", `bins: expected at most ${MAX_BINS}, found ${bins}`);
  }
  const weights = checkWeights(benchmark, given.volume, horizon);
  const G = panelKernel(resolveKernel(kernel), horizon);
  if (G.singular && weights.type === "close") throw unboundedClose();

  const edge = (i: number) => horizon * (i / bins);
  const grid = range(G.singular ? bins : bins + 1)
    .map((i): Stretch => ({ from: edge(i), to: edge(i + +G.singular), terms: 1 }));
  const byLag = grid.map((late, i) => pairIntegrals(G, late, grid[0])[0] * (i ? 1 : 2));
  const M = grid.map((_, i) => grid.map((_, j) => byLag[Math.abs(i - j)]));
  const times = grid.map(({ from }) => from);

  const { risesAt, concaveAt, lags } = shapeFaults(G);
  const direction = cheapest(M, "roundTrips");
  const sold = direction && sum(direction, Math.abs) / 2;
  const roundTrip = direction?.map((trade) => trade / sold!);
  // Against the arrival price a convex, decreasing kernel admits none (Alfonsi, Schied and Slynko).
  // Even flows can overshoot next to a sharp peak, which would pass for it.
  const isRuledOut = weights.type === "arrival" && risesAt === null && concaveAt === null;
  const order = isRuledOut
    ? undefined
    : triggered(M, grid.map((trade) => pull(G, weights, trade)), roundTrip);
  return {
    singular: G.singular,
    decreasing: risesAt === null,
    risesAt,
    convex: concaveAt === null,
    concaveAt,
    positiveDefinite: !roundTrip && !cheapest(M, "all"),
    priceManipulation: roundTrip
      ? { times, trades: roundTrip, profit: profitOf(M, roundTrip) }
      : null,
    transactionTriggered: order ? { times, ...order } : null,
    resolution: { horizon, bins, tradeDuration: G.singular ? horizon / bins : 0, lags },
  };
}

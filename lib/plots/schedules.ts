import { chart } from "./chart.ts";
import type { Axis, Figure, Frame, Style } from "./figure.ts";

export interface ScheduleOptions extends Frame {
  x?: Partial<Axis>;
  y?: Partial<Axis>;
  /** The benchmark's bins, to be shaded. */
  window?: { firstBin: number; lastBin: number };
}

/**
 * Discrete schedules, bin by bin. Each entry is a result of `optimalSchedule`, or anything else with
 * `trades`, with a name for the legend.
 *
 * @example
 * ```ts
 * import { match } from "node:assert/strict";
 * import { optimalSchedule } from "transient-vwap";
 * import { plotSchedules } from "transient-vwap/plots";
 *
 * const best = optimalSchedule({ shares: 100, bins: 20, kernel: (t) => 1 / (1 + t) });
 * match(plotSchedules([{ name: "Optimal", ...best }]).svg, /Optimal/);
 * ```
 */
export function plotSchedules(
  schedules: readonly (Style & { name?: string; trades: ArrayLike<number> })[],
  { x, y, window, ...frame }: ScheduleOptions = {},
): Figure {
  const bins = Math.max(...schedules.map(({ trades }) => trades.length));
  const ticks = bins < 9 ? Array.from({ length: bins }, (_, i) => i + 1) : undefined;
  return chart(
    schedules.map(({ name, trades, mark = "points", colour, dashed }) => (
      { name, mark, colour, dashed, x: Array.from(trades, (_, i) => i + 1), y: trades }
    )),
    {
      ...frame,
      x: { label: "Bin", ticks, ...x },
      y: { label: "Shares traded in the bin", ...y },
      window: window && { from: window.firstBin, to: window.lastBin, label: "Benchmark" },
    },
  );
}

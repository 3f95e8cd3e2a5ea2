import { parseHTML } from "linkedom";
import type { ChartOptions, Figure, Series } from "./figure.ts";
import { drawChart } from "./series.ts";
import type { Canvas } from "./svg.ts";

/** Dark ink on white paper, which reads on light and dark pages alike. */
export function blankCanvas(): Canvas {
  const { document } = parseHTML("<html></html>") as unknown as { document: unknown };
  return { document, ink: "#1a1a1a", paper: "#ffffff" };
}

/**
 * Lines, dots, steps, bars and bands on one pair of axes.
 *
 * @example
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { chart } from "transient-vwap/plots";
 *
 * const figure = chart([{ name: "G", x: [0, 1], y: [1, 0.5] }], {
 *   x: { label: "Lag" },
 *   y: { label: "Impact" },
 * });
 * equal(figure.csv, "series,Lag,Impact\nG,0,1\nG,1,0.5\n");
 * ```
 */
export function chart(series: readonly Series[], options: ChartOptions): Figure {
  return drawChart(blankCanvas(), series, options);
}

import * as Plot from "@observablehq/plot";
import { checkNumbers } from "../check.ts";
import { toCsv } from "../csv.ts";
import { blankCanvas } from "./chart.ts";
import type { Axis, Figure, Frame } from "./figure.ts";
import { drawPanels, scaleOf } from "./panel.ts";
import { compose, escapeXml, textWidth } from "./svg.ts";

export interface HeatMapOptions extends Frame {
  x: Omit<Axis, "log">;
  y: Omit<Axis, "log">;
  /** The colour scale. */
  value: Omit<Axis, "log">;
  /** Cells to ring. */
  rings?: readonly { x: number; y: number }[];
}

const SHADES = 64;

function spacing(values: Float64Array): number {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return sorted.length < 2 ? 1 : Math.min(...sorted.slice(1).map((value, i) => value - sorted[i]));
}

/**
 * Values on an even grid, as colours.
 *
 * @example
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { heatMap } from "transient-vwap/plots";
 *
 * const axes = { x: { label: "a" }, y: { label: "b" }, value: { label: "c" } };
 * equal(heatMap([{ x: 1, y: 2, value: 3 }], axes).csv, "a,b,c\n1,2,3\n");
 * ```
 */
export function heatMap(
  cells: readonly { x: number; y: number; value: number }[],
  options: HeatMapOptions,
): Figure {
  const { title = "", width = 640, height = 480, rings = [] } = options;
  const [xs, ys, values] = (["x", "y", "value"] as const)
    .map((key) => checkNumbers(cells.map((cell) => cell[key]), `cells: ${key}`));
  const edges = (centres: Float64Array): number[][] => {
    const half = spacing(centres) / 2;
    return [-half, half].map((offset) => Array.from(centres, (centre) => centre + offset));
  };
  const [[x1, x2], [y1, y2]] = [edges(xs), edges(ys)];
  const scale = scaleOf(options.value, [...values], 0, 5);
  const [low, high] = scale.domain;
  const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, 1] } });
  const shade = (share: number): string => viridis.apply(Math.min(1, Math.max(0, share)));
  const marginRight = 72 + Math.max(...scale.ticks.map((tick) => textWidth(scale.format(tick))));
  const fill = Array.from(values, (value) => shade((value - low) / (high - low)));

  const canvas = blankCanvas();
  const [panel] = drawPanels(canvas, width, [{
    x: scaleOf(options.x, [...x1, ...x2], 0, 8),
    y: scaleOf(options.y, [...y1, ...y2], 0, 8),
    height,
    marginRight,
    marks: [
      Plot.rect(cells, { x1, x2, y1, y2, fill, shapeRendering: "crispEdges" }),
      Plot.dot(rings, { x: "x", y: "y", r: 7, stroke: "white", strokeWidth: 4 }),
      Plot.dot(rings, { x: "x", y: "y", r: 7, stroke: "black", strokeWidth: 1.6 }),
    ],
  }]);

  // Plot's own colour bar needs a canvas, so this one is a stack of rectangles.
  const left = width - marginRight + 16, span = height - 62;
  const at = (share: number): string => (14 + span * (1 - share)).toFixed(2);
  for (let i = 0; i < SHADES; i++) {
    panel.body += `<rect x="${left}" y="${at((i + 1) / SHADES)}" width="14" ` +
      `height="${(span / SHADES + 0.3).toFixed(2)}" fill="${shade((i + 0.5) / SHADES)}"/>`;
  }
  for (const tick of scale.ticks) {
    panel.body += `<text x="${left + 19}" y="${at((tick - low) / (high - low))}" dy="4.5" ` +
      `text-anchor="start">${escapeXml(scale.format(tick))}</text>`;
  }
  panel.body += `<text transform="translate(${width - 14},${at(0.5)}) rotate(-90)">` +
    `${escapeXml(scale.label)}</text>`;
  const header = [options.x.label, options.y.label, scale.label];
  return {
    title,
    svg: compose(canvas, { title, width }, [], [panel]),
    csv: toCsv([header, ...cells.map(({ x, y, value }) => [x, y, value])]),
  };
}

import * as Plot from "@observablehq/plot";
import { toCsv } from "../csv.ts";
import { blankCanvas } from "./chart.ts";
import type { Axis, ChartOptions, Figure, Frame, Series, Style } from "./figure.ts";
import { drawPanels, type Panel, scaleOf, tickText } from "./panel.ts";
import { legendOf, panelOf, rowsOf, type Styled, styled } from "./series.ts";
import { compose } from "./svg.ts";

/** What is read of a continuous schedule. A result of `optimalCurve` has all of it. */
export interface DrawnCurve extends Style {
  name?: string;
  horizon: number;
  /** Times at which the rate may jump or diverge. */
  breaks?: readonly number[];
  blocks: readonly { time: number; shares: number }[];
  rate(t: number): number;
  traded(t: number): number;
}

export interface CurveOptions extends Frame {
  /** The trading rate (the default), or the shares traded so far. */
  quantity?: "rate" | "traded";
  x?: Partial<Axis>;
  y?: Partial<Axis>;
  /** The benchmark's times, to be shaded. */
  window?: { from: number; to: number };
  /** Further series on the same axes. */
  overlay?: readonly Series[];
}

const SAMPLES = 240;
/** The share of the horizon, at each end, whose rates do not set the vertical range. */
const EDGE = 0.012;

/** Times that crowd towards each break from both sides, without touching it. */
function sampleTimes({ horizon, breaks = [] }: DrawnCurve): number[] {
  const ends = [...new Set([0, ...breaks, horizon])].sort((a, b) => a - b);
  return ends.slice(1).flatMap((to, piece) => {
    const from = ends[piece];
    const count = Math.max(ends.length > 50 ? 2 : 12, Math.ceil(SAMPLES * (to - from) / horizon));
    return Array.from({ length: count + 1 }, (_, i) => {
      const share = Math.sin(Math.PI * i / count / 2) ** 2;
      const gap = ends.length > 50 ? 1e-2 : 1e-6;
      return from + (to - from) * Math.min(Math.max(share, gap), 1 - gap);
    });
  });
}

function seriesOf(curve: DrawnCurve, quantity: "rate" | "traded"): Series {
  const { name, colour, dashed, horizon } = curve;
  const x = sampleTimes(curve);
  if (quantity === "rate") return { name, colour, dashed, x, y: x.map((t) => curve.rate(t)) };
  const times = [...x, horizon];
  return { name, colour, dashed, x: [0, ...times], y: [0, ...times.map((t) => curve.traded(t))] };
}

/** Arrowheads where a line leaves the top or the bottom of its panel. */
function exits({ points, colour }: Styled, [low, high]: readonly [number, number]): Plot.Markish[] {
  return [[high, 1], [low, -1]].map(([edge, sign]) => {
    const isOut = points.map(({ y }) => sign * (y - edge) > 0);
    const starts = points.filter((_, i) =>
      isOut[i] && (i === 0 ? !isOut[1] : !isOut[i - 1] || isOut[i + 1] === false)
    );
    const rotate = sign > 0 ? 0 : 180;
    return Plot.dot(starts, {
      x: "x",
      y: () => edge,
      symbol: "triangle",
      r: 3,
      rotate,
      fill: colour,
    });
  });
}

/** Blocks are shares, not rates, so they stand as bars on an axis of their own. */
function blockPanel(curves: readonly DrawnCurve[], looks: Styled[], { x }: Panel): Panel {
  const having = curves.filter(({ blocks }) => blocks.length > 0);
  const width = (x.domain[1] - x.domain[0]) * Math.min(0.016, 0.04 / having.length);
  const bars = having.flatMap((curve, i) =>
    curve.blocks.map(({ time, shares }) => {
      const left = time + (i - having.length / 2) * width;
      return {
        left,
        right: left + width,
        time,
        shares,
        colour: looks[curves.indexOf(curve)].colour,
      };
    })
  );
  const isLabelled = having.length === 1 && bars.length <= 8;
  const y = scaleOf(
    { label: "Block (shares)" },
    [0, ...bars.map((bar) => bar.shares)],
    isLabelled ? 0.3 : 0.1,
    3,
  );
  const labels = [1, -1].map((sign) =>
    Plot.text(bars.filter(({ shares }) => isLabelled && sign * shares > 0), {
      x: "time",
      y: "shares",
      text: ({ shares }) => tickText(Number(shares.toPrecision(3))),
      dy: -9 * sign,
      fontSize: 11,
    })
  );
  const marks = bars.map((bar) =>
    Plot.rect([bar], { x1: "left", x2: "right", y1: 0, y2: "shares", fill: bar.colour })
  );
  return {
    x,
    y,
    height: 190,
    marks: [Plot.ruleY([0], { strokeOpacity: 0.5 }), ...marks, ...labels],
  };
}

/**
 * Continuous schedules. A rate that diverges is cut off with an arrowhead, and blocks are drawn as
 * bars beneath the rates, or as jumps in the shares traded.
 *
 * @example
 * ```ts
 * import { match } from "node:assert/strict";
 * import { optimalCurve } from "transient-vwap";
 * import { plotCurves } from "transient-vwap/plots";
 *
 * const curve = optimalCurve({ shares: 1, horizon: 1, kernel: { type: "exponential", rho: 2 } });
 * match(plotCurves([{ name: "ρ = 2", ...curve }]).svg, /0\.375/);
 * ```
 */
export function plotCurves(curves: readonly DrawnCurve[], options: CurveOptions = {}): Figure {
  const { quantity = "rate", title = "", width = 640, overlay = [], window } = options;
  const isRate = quantity === "rate";
  const hasBlocks = isRate && curves.some(({ blocks }) => blocks.length > 0);
  const series = curves.map((curve) => seriesOf(curve, quantity));
  const horizon = Math.max(...curves.map((curve) => curve.horizon));
  const calm = curves.flatMap(({ horizon: end }, i) =>
    Array.from(series[i].y).filter((_, j) =>
      !isRate || Math.abs(series[i].x[j] / end - 0.5) < 0.5 - EDGE
    )
  );
  const shown = [0, ...calm, ...overlay.flatMap(({ y }) => Array.from(y))];
  const spare = (hasBlocks ? 0.05 : 0.02) * horizon;
  const settings: ChartOptions = {
    width,
    height: options.height ?? (hasBlocks ? 250 : 380),
    x: { label: "Time", domain: [-spare, horizon + spare], ...options.x },
    y: {
      label: isRate ? "Trading rate (shares per unit time)" : "Shares traded so far",
      ...hasBlocks && { label: "Trading rate" },
      ...!options.y?.log && { domain: scaleOf({ label: "" }, shown, 0.06, 6).domain },
      ...options.y,
    },
    window: window && { from: window.from, to: window.to, label: "Benchmark" },
  };
  const looks = styled([...series, ...overlay], settings);
  const main = panelOf(looks, settings);
  main.marks.push(...looks.slice(0, curves.length).flatMap((look) => exits(look, main.y.domain)));
  const panels = hasBlocks
    ? [{ ...main, x: { ...main.x, label: "" } }, blockPanel(curves, looks, main)]
    : [main];
  const rows = rowsOf(looks, settings);
  if (hasBlocks) {
    const gap = rows[0].slice(2).fill(undefined);
    rows.forEach((row, i) => row.push(i === 0 ? "Block (shares)" : undefined));
    for (const { name, blocks } of curves) {
      rows.push(...blocks.map(({ time, shares }) => [name, time, ...gap, shares]));
    }
  }
  const canvas = blankCanvas();
  const svg = compose(canvas, { title, width }, legendOf(looks), drawPanels(canvas, width, panels));
  return { title, svg, csv: toCsv(rows) };
}

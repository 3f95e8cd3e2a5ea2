/** Series as Plot's marks, as a legend, and as CSV. */
import * as Plot from "@observablehq/plot";
import { checkChoice, checkNumbers, invalid } from "../check.ts";
import { type CsvCell, toCsv } from "../csv.ts";
import { type ChartOptions, type Colour, COLOURS, type Figure, type Series } from "./figure.ts";
import { drawPanels, type Panel, type Scale, scaleOf } from "./panel.ts";
import { type Canvas, compose, type LegendEntry } from "./svg.ts";

/** A checked series with its look settled. */
export interface Styled {
  name: string;
  mark: NonNullable<Series["mark"]>;
  colour: string;
  dash: string | undefined;
  symbol: typeof SYMBOLS[number];
  points: { x: number; y: number; low?: number; high?: number }[];
}

const PALETTE = Object.keys(COLOURS) as Colour[];
/** Each symbol's name in Plot, and its outline for the legend. Shape tells apart what colour does. */
const SYMBOLS = [
  ["circle", "M-3.5,0a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0"],
  ["square", "M-3,-3h6v6h-6z"],
  ["triangle", "M0,-4.6L4,2.3L-4,2.3z"],
  ["diamond", "M0,-5L3,0L0,5L-3,0z"],
] as const;
/** Beyond this many points, dots would merge, and a line is drawn in their place. */
const MOST_DOTS = 130;
const MARKS = ["line", "dots", "points", "step", "bars"] as const;

export function styled(series: readonly Series[], { x, y }: ChartOptions): Styled[] {
  if (series.length === 0) throw invalid("series", "one or more", series);
  const keys = series.map(({ name }, i) => name ?? i), distinct = [...new Set(keys)];
  return series.map((one, i) => {
    const key = `series ${one.name === undefined ? i : JSON.stringify(one.name)}`;
    const xs = checkNumbers(one.x, `${key}: x`, x.log ? { above: 0 } : {});
    const [ys, low, high] = (["y", "low", "high"] as const).map((field) =>
      field !== "y" && !one[field]
        ? undefined
        : checkNumbers(one[field], `${key}: ${field}`, y.log ? { above: 0 } : {}, xs.length)
    );
    const order = distinct.indexOf(keys[i]);
    const mark = checkChoice(one.mark ?? "line", `${key}: mark`, MARKS);
    const colour = one.colour ?? PALETTE[order % PALETTE.length];
    return {
      name: one.name ?? "",
      mark: mark === "points" && xs.length > MOST_DOTS ? "line" : mark,
      colour: COLOURS[checkChoice(colour, `${key}: colour`, PALETTE)],
      dash: one.dashed ? "6,4" : undefined,
      symbol: SYMBOLS[order % SYMBOLS.length],
      points: Array.from(xs, (at, j) => ({ x: at, y: ys![j], low: low?.[j], high: high?.[j] })),
    };
  });
}

/** The room for one bar: most of the least gap between two. */
function barWidth(series: readonly Styled[]): number {
  const xs = series.filter(({ mark }) => mark === "bars").flatMap(({ points }) =>
    points.map((p) => p.x)
  );
  const sorted = [...new Set(xs)].sort((a, b) => a - b);
  if (sorted.length < 2) return sorted.length * 0.8;
  return 0.8 * sorted.slice(1).reduce((least, at, i) => Math.min(least, at - sorted[i]), Infinity);
}

function marksOf(one: Styled, all: readonly Styled[], floor: number): Plot.Markish[] {
  const { points, mark, colour } = one;
  const bars = all.filter((other) => other.mark === "bars"), room = barWidth(all);
  const width = room / bars.length;
  const shift = mark === "bars" ? (bars.indexOf(one) + 0.5) * width - room / 2 : 0;
  const at = (offset: number): number[] => points.map(({ x }) => x + shift + offset);
  const curve = mark === "step" ? "step-after" : "linear";
  const marks: Plot.Markish[] = [];
  if (mark === "bars") {
    const box = { x1: at(-width / 2), x2: at(width / 2), y1: floor, y2: "y" };
    marks.push(Plot.rect(points, { ...box, fill: colour, clip: true }));
  }
  if (points[0].low !== undefined && points[0].high !== undefined) {
    const span = { x: at(0), y1: "low", y2: "high", clip: true };
    marks.push(
      mark === "dots" || mark === "bars"
        ? Plot.ruleX(points, {
          ...span,
          stroke: mark === "dots" ? colour : "currentColor",
          strokeWidth: 1.5,
        })
        : Plot.areaY(points, { ...span, curve, fill: colour, fillOpacity: 0.18 }),
    );
  }
  const place = { x: "x", y: "y", clip: true };
  if (mark !== "dots" && mark !== "bars") {
    const strokeWidth = mark === "points" ? 1.1 : 1.9;
    marks.push(
      Plot.line(points, {
        ...place,
        curve,
        stroke: colour,
        strokeWidth,
        strokeDasharray: one.dash,
      }),
    );
  }
  if (mark === "dots" || mark === "points") {
    const r = points.length > MOST_DOTS ? 1.5 : points.length > 20 ? 2.6 : 3.4;
    marks.push(Plot.dot(points, { ...place, fill: colour, r, symbol: one.symbol[0] }));
  }
  return marks;
}

function annotations(
  { window, notes = [] }: ChartOptions,
  x: Scale,
): Record<"under" | "over", Plot.Markish[]> {
  const under = window
    ? [
      Plot.rect([window], { x1: "from", x2: "to", fill: "currentColor", fillOpacity: 0.05 }),
      Plot.ruleX([window.from, window.to], { strokeOpacity: 0.6, strokeDasharray: "3,3" }),
      Plot.text([window.label ?? ""], {
        x: (window.from + window.to) / 2,
        frameAnchor: "bottom",
        dy: -6,
        fontSize: 12,
      }),
    ]
    : [];
  const [left, right] = x.domain.map((end) => x.log ? Math.log(end) : end);
  const over = notes.flatMap((note) => {
    const isRight = (x.log ? Math.log(note.x) : note.x) > (left + right) / 2;
    return [
      Plot.dot([note], { x: "x", y: "y", r: 6.5, stroke: "currentColor" }),
      Plot.text([note], {
        x: "x",
        y: "y",
        text: "text",
        dx: isRight ? -8 : 8,
        dy: -14,
        textAnchor: isRight ? "end" : "start",
        fill: "currentColor",
        stroke: "var(--plot-background)",
      }),
    ];
  });
  return { under, over };
}

export function panelOf(series: readonly Styled[], options: ChartOptions): Panel {
  const points = series.flatMap((one) => one.points), room = barWidth(series);
  const xs = points.flatMap(({ x }) => room ? [x - room / 2, x + room / 2] : x);
  const ys = points.flatMap(({ y, low = y, high = y }) => [y, low, high]);
  if (room && !options.y.log) ys.push(0);
  const x = scaleOf(options.x, xs, 0.02, (options.width ?? 640) < 480 ? 4 : 8);
  const y = scaleOf(options.y, ys, options.notes?.length ? 0.1 : 0.05, 6);
  const { under, over } = annotations(options, x);
  const zero = y.domain[0] < 0 && y.domain[1] > 0 ? Plot.ruleY([0], { strokeOpacity: 0.5 }) : null;
  const marks = series.flatMap((one) => marksOf(one, series, y.log ? y.domain[0] : 0));
  return { x, y, height: options.height ?? 380, marks: [...under, zero, ...marks, ...over] };
}

export function legendOf(series: readonly Styled[]): LegendEntry[] {
  const entries = new Map<string, string>();
  for (const { name, mark, colour, dash, symbol } of series) {
    if (name === "" || entries.has(name)) continue;
    const line =
      `<path d="M-12,0H12" stroke="${colour}" stroke-width="${mark === "points" ? 1.1 : 1.9}"` +
      `${dash ? ` stroke-dasharray="${dash}"` : ""}/>`;
    const dot = `<path d="${mark === "bars" ? "M-6,-6h12v12h-12z" : symbol[1]}" fill="${colour}"/>`;
    entries.set(
      name,
      mark === "points" ? line + dot : mark === "dots" || mark === "bars" ? dot : line,
    );
  }
  return [...entries].map(([name, swatch]) => ({ name, swatch }));
}

export function rowsOf(series: readonly Styled[], { x, y }: ChartOptions): CsvCell[][] {
  const hasBands = series.some(({ points }) => points[0].low !== undefined);
  const rows = series.flatMap(({ name, points }) =>
    points.map((point) => [name, point.x, point.y, point.low, point.high])
  );
  return [["series", x.label, y.label, "low", "high"], ...rows].map((row) =>
    row.slice(0, hasBands ? 5 : 3)
  );
}

export function drawChart(
  canvas: Canvas,
  series: readonly Series[],
  options: ChartOptions,
): Figure {
  const { title = "", width = 640 } = options;
  const all = styled(series, options);
  const panels = drawPanels(canvas, width, [panelOf(all, options)]);
  const svg = compose(canvas, { title, width }, legendOf(all), panels);
  return { title, svg, csv: toCsv(rowsOf(all, options)) };
}

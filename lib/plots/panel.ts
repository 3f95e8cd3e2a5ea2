/** One pair of axes, drawn by Observable Plot. */
import * as Plot from "@observablehq/plot";
import { extent, ticks as roundTicks } from "d3-array";
import type { Axis } from "./figure.ts";
import { type Canvas, contents, type DomNode, textWidth } from "./svg.ts";

/** An axis whose range and ticks are settled. */
export type Scale = Required<Axis>;

export interface Panel {
  x: Scale;
  y: Scale;
  marks: Plot.Markish[];
  height: number;
  marginRight?: number;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e9)) {
    return (value + 0).toLocaleString("en-GB", { maximumSignificantDigits: 7 }).replace("-", "−");
  }
  const [digits, power] = value.toExponential(3).split("e").map(Number);
  const raised = String(power).replace(/./g, (digit) => SUPERSCRIPTS[Number(digit)] ?? "⁻");
  return `${digits === 1 ? "" : `${digits}×`}10${raised}`.replace("-", "−");
}

function logTicks([low, high]: readonly [number, number], count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride = Math.ceil(Math.log10(high / low) / count);
  const digits = high / low > 300 ? [1] : high / low > 5 ? [1, 2, 5] : undefined;
  if (!digits) return roundTicks(low, high, 4);
  const ticks: number[] = [];
  for (let power = first; power <= last; power++) {
    if (power % stride === 0) ticks.push(...digits.map((digit) => Number(`${digit}e${power}`)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** Settles an axis around its values, with a share `pad` of their range to spare at each end. */
export function scaleOf(axis: Axis, values: readonly number[], pad: number, count: number): Scale {
  const { label, log = false, format = tickText } = axis;
  let { domain } = axis;
  if (!domain) {
    const [low = 0, high = 1] = extent(log ? values.map(Math.log) : values);
    const isFlat = high - low <= 1e-9 * Math.abs(high);
    const spare = isFlat ? Math.abs(high) / 2 || 1 : pad * (high - low);
    domain = log ? [Math.exp(low - spare), Math.exp(high + spare)] : [low - spare, high + spare];
  }
  const ticks = axis.ticks ?? (log ? logTicks(domain, count) : roundTicks(...domain, count));
  return { label, log, format, domain, ticks };
}

/** Draws panels to one width, with their left edges in line. */
export function drawPanels(
  canvas: Canvas,
  width: number,
  panels: readonly Panel[],
): { body: string; height: number }[] {
  const labels = panels.flatMap(({ y }) => y.ticks.map((tick) => textWidth(y.format(tick))));
  const marginLeft = 42 + Math.max(16, ...labels);
  const options = ({ log, domain }: Scale): Plot.ScaleOptions => ({
    type: log ? "log" : "linear",
    domain,
  });
  return panels.map(({ x, y, marks, height, marginRight = 24 }) => {
    const guide = { labelAnchor: "center", labelArrow: "none", tickSize: 4 } as const;
    const node = Plot.plot({
      document: canvas.document as Plot.PlotOptions["document"],
      width,
      height,
      marginLeft,
      marginRight,
      marginTop: 14,
      marginBottom: x.label ? 48 : 24,
      x: options(x),
      y: options(y),
      marks: [
        Plot.gridY(y.ticks, { strokeOpacity: 0.1 }),
        Plot.axisX(x.ticks, { ...guide, label: x.label, tickFormat: x.format, labelOffset: 40 }),
        Plot.axisY(y.ticks, {
          ...guide,
          label: y.label,
          tickFormat: y.format,
          labelOffset: marginLeft - 12,
        }),
        ...marks,
        Plot.frame({ strokeOpacity: 0.55 }),
      ],
    });
    return { body: contents(node as unknown as DomNode, canvas.paper), height };
  });
}

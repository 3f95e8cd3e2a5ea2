import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import { optimalCurve } from "../mod.ts";
import { refused } from "../testing.ts";
import { chart, heatMap, plotCurves, plotSchedules } from "./mod.ts";

const axes = { x: { label: "x" }, y: { label: "y" } };

Deno.test("a user's text stays text in a figure and in its CSV", () => {
  const name = '=1+1 <script>&"\u0000';
  const figures = [
    chart([{ name, x: [1, 2], y: [3, 4] }], {
      title: name,
      x: { label: name },
      y: { label: name },
      notes: [{ x: 1, y: 3, text: name }],
    }),
    heatMap([{ x: 1, y: 1, value: 1 }], { ...axes, value: { label: name } }),
  ];
  for (const { svg, csv } of figures) {
    doesNotMatch(svg, /<script|&(?!#\d+;)/);
    ok(!svg.includes("\u0000"));
    doesNotMatch(csv, /(^|[,\n])"?=/);
  }
});

Deno.test("a figure does not depend on those drawn before it", () => {
  const draw = () => plotSchedules([{ trades: [3, 2, -1] }]).svg;
  equal(draw(), draw());
});

Deno.test("one point, or a level line, still gets a finite picture", () => {
  for (const trades of [[5], [0, 0], [1e9, 1e9]]) {
    doesNotMatch(plotSchedules([{ trades }]).svg, /NaN|Infinity/);
  }
});

Deno.test("numbers that cannot be drawn are refused", () => {
  refused(() => chart([{ name: "a", x: [1], y: [NaN] }], axes), "invalid", /"a": y\[0\]/);
  refused(() => chart([{ x: [1, 2], y: [1] }], axes), "invalid", /list of 2/);
  refused(
    () => chart([{ x: [0], y: [1] }], { ...axes, x: { label: "x", log: true } }),
    "invalid",
    /> 0/,
  );
  refused(() => chart([], axes), "invalid", /series/);
});

Deno.test("blocks are listed at their true sizes, and a diverging rate does not set the range", () => {
  const { csv } = plotCurves([{
    name: "a",
    ...optimalCurve({ shares: 8, kernel: { type: "exponential", rho: 2 } }),
  }]);
  deepEqual(csv.trim().split("\n").slice(-2), ["a,0,,3", "a,1,,-1"]);
  const { svg } = plotCurves([
    optimalCurve({ shares: 1, kernel: { type: "powerLaw", kappa: 0.25 } }),
  ]);
  match(svg, />6</);
  doesNotMatch(svg, />\d\d+</);
});

import beta from "@stdlib/math-base-special-beta";
import { deepEqual, equal } from "node:assert/strict";
import { near } from "../testing.ts";
import { buyingStarts } from "./buying.ts";
import { gueantCurve } from "./gueant.ts";
import { optimalCurve } from "./optimal_curve.ts";

const start = (kappa: number) =>
  buyingStarts(optimalCurve({ shares: 1, kernel: { type: "powerLaw", kappa } }))!;

Deno.test("under a power law buying starts where mpmath finds the rate's root", () => {
  const roots = [[0.15, 0.7030956], [0.25, 0.8320113], [0.35, 0.9295466], [0.5, 0.9926572]];
  for (const [kappa, time] of roots) near(start(kappa).time, time, 5e-8);
  near(buyingStarts(optimalCurve({ shares: 1, kernel: (t) => t ** -0.25 }))!.time, 0.8320113, 1e-5);
});

Deno.test("for κ near 1 the time left is that of the rate's leading terms", () => {
  for (const kappa of [0.9, 0.97]) {
    const c = (1 + kappa) / 2;
    near(start(kappa).beforeEnd / ((1 - c) / kappa / beta(c, c)) ** (1 / (1 - c)), 1, 1e-9);
  }
});

Deno.test("buying may start with a block, in a flow, or never", () => {
  const problem = { shares: 1, kernel: { type: "exponential", rho: 2 } } as const;
  deepEqual(buyingStarts(optimalCurve({ ...problem, volume: [3, 1] })), {
    time: 0.5,
    beforeEnd: 0.5,
  });
  near(buyingStarts(gueantCurve({ shares: 1, beta: 3 }))!.time, 2 / 3, 1e-12);
  equal(buyingStarts(gueantCurve({ shares: 1, beta: 0.9 })), null);
  // Between this kernel's blocks the rate is 0 but for rounding.
  const kernel = { type: "linear", duration: 0.3 } as const;
  equal(buyingStarts(optimalCurve({ shares: 1, kernel, benchmark: "arrival" })), null);
});

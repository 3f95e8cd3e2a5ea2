import { ok } from "node:assert/strict";
import { allNear, near, refused } from "../testing.ts";
import { customCurve } from "./custom_curve.ts";
import { optimalCurve } from "./optimal_curve.ts";
import { curveResidual } from "./residual.ts";

const EXPONENTIAL = { shares: 1, kernel: { type: "exponential", rho: 2 } } as const;
const even = customCurve({ rate: () => 1 });
const times = [0.001, 0.2, 0.5, 0.999];

Deno.test("for an even flow against VWAP the left side is the kernel's integral", () => {
  const cases: [(t: number) => number, (t: number) => number][] = [
    [(t) => t ** -0.97, (t) => t ** 0.03 / 0.03],
    [(t) => Math.exp(-1e5 * t), (t) => -Math.expm1(-1e5 * t) / 1e5],
    // No kink is declared, and this one lies just inside a panel.
    [(t) => Math.max(0, 0.2499 - t), (t) => (0.2499 ** 2 - Math.max(0, 0.2499 - t) ** 2) / 2],
  ];
  for (const [kernel, integral] of cases) {
    const { values } = curveResidual({ shares: 1, kernel }, even, { times });
    allNear(values, times.map(integral), 1e-10 * integral(1));
  }
});

Deno.test("the risk term is the integral of the lead that is still to come", () => {
  const problem = { shares: 1, kernel: () => 0, impact: 4, riskAversion: 3, variance: 2 };
  const { values } = curveResidual({ ...problem, benchmark: "arrival" }, even, { times });
  allNear(values, times.map((t) => -1.5 * (1 - t) ** 2), 1e-12);
});

Deno.test("the residual is large for the paper's printed arrival and close solutions", () => {
  const curve = (first: number, rate: number, last: number) =>
    customCurve({
      rate: () => rate,
      blocks: [{ time: 0, shares: first }, { time: 1, shares: last }],
    });
  const arrival = { ...EXPONENTIAL, benchmark: "arrival" } as const;
  const right = curveResidual(arrival, curve(1 / 4, 1 / 2, 1 / 4));
  allNear([right.residual, right.lambda], [0, 0.5], 1e-13);
  ok(curveResidual(arrival, curve(1 / 6, 2 / 3, 1 / 6)).residual > 0.05);
  ok(curveResidual({ ...arrival, benchmark: "close" }, curve(1 / 8, 1 / 4, 5 / 8)).residual > 0.1);
});

Deno.test("the residual tells an optimum from that of a slightly different problem", () => {
  const problem = { shares: 1, kernel: { type: "powerLaw", kappa: 0.5 }, volume: [2, 1] } as const;
  const others = [
    { kernel: { type: "powerLaw", kappa: 0.501 } },
    { volume: [2, 1.01] },
    { riskAversion: 0.05, variance: 1 },
  ] as const;
  for (const other of others) {
    ok(curveResidual({ ...problem, ...other }, optimalCurve(problem)).residual > 1e-4);
  }
});

Deno.test("a curve for another order, or a time at which the equation is infinite, is refused", () => {
  refused(() => curveResidual({ ...EXPONENTIAL, shares: 2 }, even), "invalid", /^curve\.shares/);
  refused(() => curveResidual({ ...EXPONENTIAL, horizon: 2 }, even), "invalid", /^curve\.horizon/);
  refused(() => curveResidual(EXPONENTIAL, { rate: () => 1 } as never), "invalid", /^curve:/);
  const singular = { shares: 1, kernel: (t: number) => t ** -0.5 };
  refused(() => curveResidual(singular, even, { times: [0] }), "invalid", /^times\[0\]/);
});

Deno.test("a curve of one's own is integrated across poles and undeclared jumps", () => {
  const pole = customCurve({ rate: (t) => Math.abs(t - 0.3) ** -0.5, breaks: [0.3] });
  near(pole.shares, 2 * (Math.sqrt(0.3) + Math.sqrt(0.7)), 1e-8);
  for (const jump of [0.1251, 0.37, 0.4999, 0.9999]) {
    near(customCurve({ rate: (t) => +(t < jump) }).shares, jump, 1e-9);
  }
  const blocks = [{ time: 1, shares: 2 }, { time: 0, shares: 1 }, { time: 1, shares: -2 }];
  ok(customCurve({ blocks }).blocks.length === 1);
});

Deno.test("a curve that has no total is refused", () => {
  refused(() => customCurve({ rate: (t) => 1 / t }), "invalid", /finite integral/);
  refused(() => customCurve({ rate: () => NaN }), "invalid", /^rate/);
  refused(() => customCurve({ blocks: [{ time: 2, shares: 1 }] }), "invalid", /^blocks\[0\]\.time/);
});

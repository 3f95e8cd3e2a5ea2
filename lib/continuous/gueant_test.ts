import { optimalSchedule } from "../discrete/optimal_schedule.ts";
import { allNear, near, refused } from "../testing.ts";
import { binCurve } from "./bins.ts";
import { gueantCurve } from "./gueant.ts";

Deno.test("Guéant's curve is the discrete optimum under permanent and temporary impact", () => {
  for (const beta of [0.9, 3]) {
    const order = { shares: 100, horizon: 5, impact: 2, variance: 3 };
    const curve = gueantCurve({ ...order, beta });
    const discrete = optimalSchedule({
      ...order,
      bins: 1000,
      kernel: { type: "constant" },
      discretisation: "cellAverage",
      temporaryImpact: 2 * 5 / (4 * beta),
    });
    allNear(binCurve(curve, 1000), discrete.trades, 1e-8);
    near(curve.expectedProfit / discrete.expectedProfit, 1, 1e-5);
    near(curve.variance / discrete.variance, 1, 1e-5);
    near(curve.rate(1), curve.traded(1.5) - curve.traded(0.5), 1e-12);
  }
  refused(() => gueantCurve({ shares: 1, beta: 0 }), "invalid", /^beta/);
});

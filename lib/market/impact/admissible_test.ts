import { ok } from "node:assert/strict";
import { range, sum } from "d3-array";
import { randomLcg } from "d3-random";
import { kernelFunction } from "../../mod.ts";
import { allNear } from "../../testing.ts";
import { nearestAdmissible } from "./admissible.ts";

const TIMES = range(1, 31);
const nearest = (values: number[]) =>
  TIMES.map(kernelFunction({ type: "tabulated", ...nearestAdmissible(TIMES, values) }));

Deno.test("an admissible kernel is its own nearest", () => {
  const values = TIMES.map((t) => 1e-7 * t ** -0.4);
  allNear(nearest(values), values, 1e-16);
});

Deno.test("a rising kernel is nearest to its mean", () => {
  allNear(nearest(TIMES), TIMES.map(() => 15.5), 1e-10);
});

Deno.test("a bump with noise is projected: the error points away from every admissible kernel", () => {
  const random = randomLcg(0.3);
  for (let trial = 0; trial < 20; trial++) {
    const values = TIMES.map((t) => (1 - Math.exp(-t)) * t ** -0.3 + 0.2 * (random() - 0.5));
    const fit = nearest(values);
    const along = (other: number[]) => sum(other, (value, i) => value * (values[i] - fit[i]));
    ok(Math.abs(along(fit)) < 1e-10);
    for (const end of [...range(1.5, 40, 0.5), Infinity]) {
      ok(along(TIMES.map((t) => Math.max(0, 1 - t / end))) < 1e-10);
    }
    const steps = fit.slice(1).map((value, i) => value - fit[i]);
    ok(steps.every((step, i) => step < 1e-12 && step > (steps[i - 1] ?? -Infinity) - 1e-12));
  }
});

import { deepEqual, equal } from "node:assert/strict";
import { refused } from "../testing.ts";
import { scaleKernel, sumKernels } from "./combine.ts";
import { kernelFunction, resolveKernel } from "./resolve.ts";

const powerLaw = { type: "powerLaw", kappa: 0.5 } as const;

Deno.test("a sum of families survives JSON, and keeps its parts' kinks and poles", () => {
  const kernel = sumKernels(scaleKernel({ type: "linear", duration: 8 }, 4), powerLaw);
  const { at, kinks, singular } = resolveKernel(JSON.parse(JSON.stringify(kernel)));
  deepEqual([at(4), kinks, singular], [2.5, [8], true]);
  equal(kernelFunction(scaleKernel(powerLaw, 0))(0), 0);
});

Deno.test("a combination that is no kernel is refused at once", () => {
  refused(() => sumKernels(), "invalid", /one or more/);
  refused(() => scaleKernel(powerLaw, NaN), "invalid", /factor/);
  refused(() => scaleKernel(powerLaw, -1), "invalid", /lag 0/);
});

import { allNear, near, refused } from "../testing.ts";
import { cellAverages } from "./cell_averages.ts";
import { resolveKernel } from "./resolve.ts";

const averages = (kernel: unknown, tau: number, n: number) =>
  cellAverages(resolveKernel(kernel), tau, n);
/** The averages are second differences of the kernel's second antiderivative F. */
const fromAntiderivative = (F: (t: number) => number, tau: number, n: number) =>
  Array.from(
    { length: n },
    (_, m) => (F(tau * (m + 1)) - 2 * F(tau * m) + F(tau * Math.max(0, m - 1))) / tau ** 2,
  );

Deno.test("power-law averages match their closed form, as a family and as a function", () => {
  for (const kappa of [0.05, 0.5, 0.97, 0.999]) {
    const exact = fromAntiderivative((t) => t ** (2 - kappa) / (1 - kappa) / (2 - kappa), 0.1, 6);
    allNear(averages({ type: "powerLaw", kappa }, 0.1, 6), exact, 1e-11 * exact[0]);
    allNear(averages((t: number) => t ** -kappa, 0.1, 6), exact, 1e-11 * exact[0]);
  }
});

Deno.test("exponential averages are right far out and when the decay is within a bin", () => {
  const far = averages({ type: "exponential", rho: 1e-3 }, 1, 2000)[1999];
  near(far, Math.exp(-1.999) * (Math.sinh(5e-4) / 5e-4) ** 2, 1e-15);
  allNear(averages({ type: "exponential", rho: 1e9 }, 1, 3), [1e-9 - 1e-18, 1e-18, 0], 1e-22);
});

Deno.test("a step in a function is found wherever it lies in a cell", () => {
  for (const step of [0.3, 1.001, 2.5, 2.9999]) {
    const F = (t: number) => t < step ? t * t / 2 : step * (t - step / 2);
    allNear(averages((t: number) => +(t < step), 1, 5), fromAntiderivative(F, 1, 5), 1e-12);
  }
});

Deno.test("a kernel with no integral is refused", () => {
  refused(() => averages((t: number) => 1 / t, 1, 3), "invalid", /finite integral/);
});

/** The benchmark's problems. Run alone, this solves one and prints the process's peak memory. */
import process from "node:process";
import { optimalSchedule, type Problem } from "../../lib/mod.ts";
import { BASELINE } from "../../lib/paper/parameters.ts";

const NO_BUYS = { constraints: { oneSided: true } };

/** Each case's departure from the paper's problem. */
export const CASES: Record<string, (bins: number) => Partial<Problem>> = {
  "No constraint": () => ({}),
  "No buys": () => NO_BUYS,
  "Risk aversion, no buys": () => ({ ...NO_BUYS, riskAversion: 1, variance: 0.01 }),
  "Window, participation cap": (bins) => ({
    benchmark: { type: "vwap", firstBin: Math.round(bins / 2), lastBin: Math.round(0.76 * bins) },
    volume: Float64Array.from(
      { length: bins },
      (_, i) => (1 + 8 * (i / bins - 0.5) ** 2) * 1e4 / bins,
    ),
    constraints: { oneSided: true, maxParticipation: 0.2 },
  }),
  "Half spread": () => ({ halfSpread: 2 }),
  "Singular kernel, no buys": () => ({ ...NO_BUYS, kernel: { type: "powerLaw", kappa: 0.5 } }),
};

export function problemOf(name: string, bins: number): Problem {
  return { ...BASELINE, horizon: 50, bins, ...CASES[name](bins) };
}

if (import.meta.main) {
  const problem = problemOf(Deno.args[0], Number(Deno.args[1]));
  const began = performance.now();
  optimalSchedule(problem);
  const megabytes = process.resourceUsage().maxRSS * 1024 / 1e6;
  console.log(JSON.stringify({ ms: performance.now() - began, megabytes }));
}

/** A calibrated kernel in units that hold at any price and bin width, and in a problem's. */
import { checkNumber, checkObject } from "../../check.ts";
import type { Kernel } from "../../kernels/families.ts";
import { resolveKernel } from "../../kernels/resolve.ts";
import { SECOND } from "../clock.ts";

/** How trading moves a market. */
export interface ImpactModel {
  /** G, with lags in seconds of trading time. */
  kernel: Kernel;
  /** k: one share moves the price by the fraction k·G(lag). */
  impact: number;
  /** Half the spread, as a fraction of the price. */
  halfSpread: number;
}

/** The keys of a problem whose unit of time is one bin, and whose prices are in currency. */
export interface ImpactTerms {
  bins: number;
  kernel: Kernel;
  impact: number;
  halfSpread: number;
  /** An order trades all through a bin, not in one block. */
  discretisation: "cellAverage";
}

export function checkModel(value: unknown): ImpactModel {
  const { kernel, impact, halfSpread = 0 } = checkObject(value, "model", [
    "kernel",
    "impact",
    "halfSpread",
  ]);
  return {
    kernel: resolveKernel(kernel, "model.kernel").given,
    impact: checkNumber(impact, "model.impact", { above: 0 }),
    halfSpread: checkNumber(halfSpread, "model.halfSpread", { min: 0, below: 1 }),
  };
}

/** The same k·G with every lag counted as `by` times as long. */
export function stretchKernel(
  G: Kernel,
  impact: number,
  by: number,
): { kernel: Kernel; impact: number } {
  const as = (kernel: Kernel, factor = 1) => ({ kernel, impact: impact * factor });
  const inner = (part: Kernel): Kernel => {
    const { kernel, impact: factor } = stretchKernel(part, 1, by);
    return factor === 1 ? kernel : { type: "scaled", factor, kernel };
  };
  if (typeof G === "function") return as((t) => G(t / by));
  switch (G.type) {
    case "constant":
      return as(G);
    case "exponential":
      return as({ ...G, rho: G.rho / by });
    case "powerLaw":
      return as(G, by ** G.kappa);
    case "offsetPowerLaw":
      return as({ ...G, offset: G.offset * by ** G.kappa }, by ** G.kappa);
    case "shiftedPowerLaw":
      return as({ ...G, scale: G.scale * by });
    case "linear":
      return as({ ...G, duration: G.duration * by });
    case "sumOfExponentials":
      return as({ ...G, rates: Array.from(G.rates, (rate) => rate / by) });
    case "tabulated":
      return as({ ...G, times: Array.from(G.times, (time) => time * by) });
    case "sum":
      return as({ ...G, kernels: G.kernels.map(inner) });
    case "scaled":
      return as({ ...G, kernel: inner(G.kernel) });
  }
}

/** A model at a price, on bins of this width in milliseconds. */
export function termsOf(
  model: ImpactModel,
  price: number,
  bins: number,
  width: number,
): ImpactTerms {
  return {
    bins,
    ...stretchKernel(model.kernel, model.impact * price, SECOND / width),
    halfSpread: model.halfSpread * price,
    discretisation: "cellAverage",
  };
}

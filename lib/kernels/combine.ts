import type { Kernel, KernelSpec } from "./families.ts";
import { resolveKernel } from "./resolve.ts";

function checked(kernel: KernelSpec): KernelSpec {
  resolveKernel(kernel);
  return kernel;
}

/**
 * The sum of kernels. It is plain data if they are.
 *
 * @example
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { kernelFunction, sumKernels } from "transient-vwap";
 *
 * const kernel = sumKernels({ type: "constant" }, { type: "powerLaw", kappa: 0.5 });
 * equal(kernelFunction(kernel)(4), 1.5);
 * ```
 */
export function sumKernels(...kernels: Kernel[]): KernelSpec {
  return checked({ type: "sum", kernels });
}

/**
 * A kernel times a number. It is plain data if the kernel is.
 *
 * @example
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { kernelFunction, scaleKernel } from "transient-vwap";
 *
 * equal(kernelFunction(scaleKernel({ type: "constant" }, 0.3))(7), 0.3);
 * ```
 */
export function scaleKernel(kernel: Kernel, factor: number): KernelSpec {
  return checked({ type: "scaled", factor, kernel });
}

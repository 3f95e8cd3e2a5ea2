/**
 * Optimal execution against a VWAP, close or arrival benchmark under transient price impact, after
 * Barzykin and Lillo, arXiv:1901.02327. Every function is pure.
 *
 * @module
 */
export { Refusal, type RefusalCode } from "./refusal.ts";

export type { Kernel, KernelSpec } from "./kernels/families.ts";
export { kernelFunction } from "./kernels/resolve.ts";

/** Legendre polynomials shifted to [0, 1], where ∫ Pₘ Pₙ du = 1/(2n + 1) if m = n, and else 0. */
import { gaussLegendre, type Rule } from "./gauss.ts";

const RULES: Rule[] = [];

/** The n-point Gauss–Legendre rule on [0, 1], worked out once. */
export function gaussRule(n: number): Rule {
  return RULES[n] ??= gaussLegendre(n);
}

/** Writes P₀(u) … Pₙ₋₁(u) to `out`. */
export function legendreValues(u: number, n: number, out: Float64Array): void {
  const z = 2 * u - 1;
  let value = 1, previous = 0;
  for (let j = 0; j < n; j++) {
    out[j] = value;
    const next = ((2 * j + 1) * z * value - j * previous) / (j + 1);
    previous = value;
    value = next;
  }
}

/** Σ cⱼ Pⱼ(u). */
export function legendreSum(c: ArrayLike<number>, u: number): number {
  const z = 2 * u - 1;
  let value = 1, previous = 0, total = 0;
  for (let j = 0; j < c.length; j++) {
    total += c[j] * value;
    const next = ((2 * j + 1) * z * value - j * previous) / (j + 1);
    previous = value;
    value = next;
  }
  return total;
}

/** The coefficients of the polynomial that meets f at the n Gauss points of [from, to]. */
export function legendreFit(
  f: (t: number) => number,
  from: number,
  to: number,
  n: number,
): Float64Array {
  const { nodes, weights } = gaussRule(n);
  const [c, P] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    const value = weights[i] * f(from + (to - from) * nodes[i]);
    legendreValues(nodes[i], n, P);
    for (let j = 0; j < n; j++) c[j] += (2 * j + 1) * value * P[j];
  }
  return c;
}

/** The coefficients of u ↦ ∫₀ᵘ Σ cⱼ Pⱼ, from ∫₀ᵘ Pⱼ = (Pⱼ₊₁ − Pⱼ₋₁)/(4j + 2). */
export function legendreIntegral(c: ArrayLike<number>): Float64Array {
  const integral = new Float64Array(c.length + 1);
  for (let j = 0; j < c.length; j++) {
    integral[j + 1] += c[j] / (4 * j + 2);
    if (j === 0) integral[0] += c[0] / 2;
    else integral[j - 1] -= c[j] / (4 * j + 2);
  }
  return integral;
}

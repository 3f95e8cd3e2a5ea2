/** Adaptive quadrature for integrands about which little is known. */
import { Refusal } from "../refusal.ts";
import { gaussRule } from "./legendre.ts";

const MAX_PANELS = 20_000;

/** ∫ f over [from, to]: panels are halved until that changes each by less than `tolerance`. */
export function adaptiveIntegral(
  f: (x: number) => number,
  from: number,
  to: number,
  tolerance: number,
): number {
  const { nodes, weights } = gaussRule(7);
  let panels = 0;
  function rule(a: number, b: number): number {
    let total = 0;
    for (let i = 0; i < nodes.length; i++) total += weights[i] * f(a + (b - a) * nodes[i]);
    return total * (b - a);
  }
  function refine(a: number, b: number, whole: number): number {
    const middle = (a + b) / 2;
    const [left, right] = [rule(a, middle), rule(middle, b)];
    const allowed = tolerance + 1e-13 * (Math.abs(left) + Math.abs(right));
    if (Math.abs(left + right - whole) <= allowed) return left + right;
    if (++panels > MAX_PANELS || middle === a || middle === b) {
      throw new Refusal("notConverged", "curve: too rough to integrate; list its jumps as breaks");
    }
    return refine(a, middle, left) + refine(middle, b, right);
  }
  return refine(from, to, rule(from, to));
}

/**
 * ∫ f over [0, width], where f may diverge like a power at 0. Panels shrink fourfold down to
 * `smallest`, and the rest is summed as a geometric series. One that diverges gives ±Infinity.
 */
export function gradedIntegral(
  f: (x: number) => number,
  width: number,
  smallest: number,
  tolerance: number,
): number {
  let [total, last, before] = [0, 0, 0];
  for (let to = width; to > smallest || to > width / 10; to /= 4) {
    [before, last] = [last, adaptiveIntegral(f, to / 4, to, tolerance)];
    total += last;
  }
  const ratio = last / before;
  if (!(ratio > 0) || Math.abs(last) < tolerance * 1e-3) return total;
  return ratio < 1 - 1e-6 ? total + last * ratio / (1 - ratio) : last * Infinity;
}

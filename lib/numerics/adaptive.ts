/** Adaptive quadrature for integrands about which little is known. */
import { range, sum } from "d3-array";
import { Refusal } from "../refusal.ts";

const MAX_PANELS = 20_000;
const ORDER = 12;
const SLIVER = 1e-9;

/**
 * Clenshaw and Curtis's rule on [0, 1]. Its outer points stop a sliver short of the ends: so near
 * that no jump or kink can hide beyond them, yet f is never asked for a value at an end.
 */
const RULE = range(ORDER + 1).map((i) => {
  const angle = Math.PI * i / ORDER;
  const waves = sum(
    range(2, ORDER + 1, 2),
    (j) => (j === ORDER ? 1 : 2) * Math.cos(j * angle) / (j * j - 1),
  );
  const weight = (1 - 2 * SLIVER) * (1 - waves) / ORDER;
  return {
    node: SLIVER + (1 - 2 * SLIVER) * Math.sin(angle / 2) ** 2,
    weight: i % ORDER ? weight : weight / 2 + SLIVER,
  };
});

/** ∫ f over [from, to]: panels are halved until that changes each by less than `tolerance`. */
export function adaptiveIntegral(
  f: (x: number) => number,
  from: number,
  to: number,
  tolerance: number,
): number {
  let panels = 0;
  function rule(a: number, b: number): number {
    let total = 0;
    for (const { node, weight } of RULE) total += weight * f(a + (b - a) * node);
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

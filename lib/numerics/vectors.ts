/** Loops over vectors that the solvers share. Unlike d3-array's, these let a NaN show. */
import { zeros } from "./allocate.ts";

/** A matrix known by its action: writes its product with `x` to `out`. */
export type Operator = (x: Float64Array, out: Float64Array) => void;

export function dot(a: Float64Array, b: Float64Array): number {
  let even = 0, odd = 0, i = 0;
  for (; i + 1 < a.length; i += 2) even += a[i] * b[i], odd += a[i + 1] * b[i + 1];
  return even + odd + (i < a.length ? a[i] * b[i] : 0);
}

/** Σ a·b, or Σ a, with the rounding error of each addition carried along (Knuth's two-sum). */
export function carefulSum(a: Float64Array, b?: Float64Array): number {
  let total = 0, lost = 0;
  for (let i = 0; i < a.length; i++) {
    const term = b ? a[i] * b[i] : a[i], next = total + term, part = next - total;
    lost += total - (next - part) + (term - part);
    total = next;
  }
  return total + lost;
}

/** y ← y + factor·x. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** A new vector factor·x + shift. */
export function scaled(x: Float64Array, factor: number, shift = 0): Float64Array {
  const out = zeros(x.length);
  for (let i = 0; i < x.length; i++) out[i] = factor * x[i] + shift;
  return out;
}

/** A new vector a − b. */
export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const out = zeros(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] - b[i];
  return out;
}

export function maxAbs(x: Float64Array): number {
  let most = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (size <= most) continue;
    if (size !== size) return NaN;
    most = size;
  }
  return most;
}

export function sumAbs(x: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += Math.abs(x[i]);
  return total;
}

/** x ← Lx, where L is the lower triangle of ones: running sums from the start. */
export function sumForwards(x: Float64Array): Float64Array {
  for (let i = 1; i < x.length; i++) x[i] += x[i - 1];
  return x;
}

/** x ← L'x: running sums from the end. */
export function sumBackwards(x: Float64Array): Float64Array {
  for (let i = x.length - 2; i >= 0; i--) x[i] += x[i + 1];
  return x;
}

/** A plain array with the same numbers, and no negative zero. */
export function toArray(x: Float64Array): number[] {
  const out = new Array<number>(x.length).fill(0.5);
  for (let i = 0; i < x.length; i++) out[i] = x[i] + 0;
  return out;
}

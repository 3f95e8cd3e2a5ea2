/** An integral, and the change in it at the last halving of the step. */
export interface Integral {
  value: number;
  error: number;
}

const REACH = 4;
const FINEST = 1 / 128;

/**
 * ∫ f over [from, to] by the tanh–sinh rule, for an f that is smooth within and may diverge mildly
 * at the ends. It is never called at an end. The step halves until twelve digits agree.
 */
export function tanhSinh(f: (t: number) => number, from: number, to: number): Integral {
  let [total, size, value, error] = [0, 0, 0, Infinity];
  for (let h = 1 / 2, stride = h; h >= FINEST; stride = h, h /= 2) {
    for (let x = h === stride ? 0 : h; x <= REACH; x += stride) {
      const share = 1 / (1 + Math.exp(Math.PI * Math.sinh(x)));
      const offset = (to - from) * share;
      const weight = Math.PI * Math.cosh(x) * offset * (1 - share);
      for (const t of x === 0 ? [from + offset] : [from + offset, to - offset]) {
        const term = t > from && t < to ? weight * f(t) : 0;
        total += term;
        size += Math.abs(term);
      }
    }
    [value, error] = [h * total, Math.abs(h * total - value)];
    if (h < 1 / 4 && error <= 1e-12 * h * size) break;
  }
  return { value, error };
}

import { zeros } from "../allocate.ts";
import { Fourier } from "../fft.ts";
import { secondDifferenceSymbol } from "../toeplitz.ts";
import { carefulSum, maxAbs, type Operator } from "../vectors.ts";

/**
 * An approximate inverse of T + L·diag(walk)·L' on any subset of the entries.
 *
 * T alone is served by T. Chan's circulant. The walk has a condition number of N², and no circulant
 * follows uneven weights or gaps in the subset. But in the tail sums r = L'x, which x = Dr undoes,
 * κI + L·diag(walk)·L' becomes the tridiagonal κD'D + diag(walk) = FF'. So the inverse is taken
 * as D F⁻ᵀ C F⁻¹ D', where the circulant C corrects for T being more than κI.
 */
export class Preconditioner {
  readonly #fourier: Fourier;
  readonly #inverse: Float64Array;
  readonly #walk: Float64Array | undefined;
  readonly #kappa: number = 0;

  constructor(lags: Float64Array, walk: Float64Array | undefined, noise: number) {
    const n = lags.length;
    const fourier = this.#fourier = new Fourier(n);
    const tapered = zeros(n);
    for (let m = 0; m < n; m++) tapered[m] = lags[m] * (1 - m / fourier.size);
    const symbol = this.#inverse = fourier.symmetricEigenvalues(tapered);
    const mean = walk && n > 1 ? carefulSum(walk.subarray(1)) / (n - 1) : 0;
    const floor = Math.max(noise, 1e-15 * maxAbs(symbol)) || 1e-16 * mean || 1;
    for (let j = 0; j < symbol.length; j++) symbol[j] = Math.max(Math.abs(symbol[j]), floor);
    if (mean === 0) {
      for (let j = 0; j < symbol.length; j++) symbol[j] = 1 / symbol[j];
      return;
    }
    // κ is T's symbol at the frequency where the two terms are most nearly equal.
    const bend = secondDifferenceSymbol(fourier);
    let closest = Infinity;
    for (let j = 0; j < symbol.length; j++) {
      const ratio = symbol[j] * bend[j] / mean, gap = Math.max(ratio, 1 / ratio);
      if (gap < closest) closest = gap, this.#kappa = symbol[j];
    }
    for (let j = 0; j < symbol.length; j++) {
      symbol[j] = (this.#kappa * bend[j] + mean) / (symbol[j] * bend[j] + mean);
    }
    this.#walk = walk;
  }

  /** The approximate inverse on the entries listed, in order, in `subset`. */
  on(subset: Int32Array): Operator {
    const fourier = this.#fourier, inverse = this.#inverse, walk = this.#walk, kappa = this.#kappa;
    if (!walk) return (x, out) => fourier.multiply(inverse, x, out);

    // F has 1/reciprocal[j] on its diagonal and −κ·reciprocal[j] beneath it.
    const m = subset.length - 1;
    const reciprocal = zeros(m), work = zeros(m);
    for (let j = 0, excess = kappa; j < m; j++) {
      for (let i = subset[j] + 1; i <= subset[j + 1]; i++) excess += walk[i];
      reciprocal[j] = 1 / Math.sqrt(kappa + excess);
      excess = kappa * (excess / (kappa + excess));
    }
    return (x, out) => {
      for (let j = 0, carry = 0; j < m; j++) {
        work[j] = (x[j + 1] - x[j] + carry) * reciprocal[j];
        carry = kappa * reciprocal[j] * work[j];
      }
      fourier.multiply(inverse, work, work);
      let after = 0;
      for (let j = m - 1; j >= 0; j--) {
        const tail = (work[j] + kappa * reciprocal[j] * after) * reciprocal[j];
        out[j + 1] = tail - after;
        after = tail;
      }
      out[0] = -after;
    };
  }
}

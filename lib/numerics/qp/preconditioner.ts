import { zeros } from "../allocate.ts";
import { Fourier } from "../fft.ts";
import { secondDifferenceSymbol } from "../toeplitz.ts";
import { carefulSum, maxAbs, type Operator } from "../vectors.ts";

/** Each gap in a subset costs a circulant a step or two. Beyond this many, gaps are modelled. */
const FEW_GAPS = 6;
/** T is like a walk if its longest round trip costs this many times its shortest. */
const WALK_LIKE = 30;

/** κI and a walk that stand in for the matrix, with the circulant that corrects them. */
interface Tridiagonal {
  kappa: number;
  /** What T adds to the walk across each distance, if anything. */
  across?: Float64Array;
  correction: Float64Array;
}

/**
 * An approximate inverse of T + L·diag(walk)·L' on any subset of the entries.
 *
 * T alone is served by T. Chan's circulant. The walk has a condition number of N², and no circulant
 * follows uneven weights or gaps in the subset. But in the tail sums r = L'x, which x = Dr undoes,
 * κI + L·diag(walk)·L' becomes the tridiagonal κD'D + diag(walk) = FF'. So the inverse is taken
 * as D F⁻ᵀ C F⁻¹ D', where the circulant C corrects for T being more than κI.
 *
 * A kernel with a corner at zero is much like a walk itself. So on a scattered subset the diagonal
 * also takes what T charges for a round trip between neighbours, however far apart they are.
 */
export class Preconditioner {
  readonly #fourier: Fourier;
  readonly #lags: Float64Array;
  readonly #symbol: Float64Array;
  readonly #floor: number;
  readonly #walk: Float64Array | undefined;
  readonly #meanWalk: number;
  #inverse: Float64Array | undefined;
  #forRuns: Tridiagonal | undefined;
  #forGaps: Tridiagonal | undefined;

  constructor(lags: Float64Array, walk: Float64Array | undefined, noise: number) {
    const n = lags.length;
    const fourier = this.#fourier = new Fourier(n);
    const tapered = zeros(n);
    for (let m = 0; m < n; m++) tapered[m] = lags[m] * (1 - m / fourier.size);
    const symbol = this.#symbol = fourier.symmetricEigenvalues(tapered);
    const mean = this.#meanWalk = walk && n > 1 ? carefulSum(walk.subarray(1)) / (n - 1) : 0;
    const floor = this.#floor = Math.max(noise, 1e-15 * maxAbs(symbol)) || 1e-16 * mean || 1;
    for (let j = 0; j < symbol.length; j++) symbol[j] = Math.max(Math.abs(symbol[j]), floor);
    this.#lags = lags;
    this.#walk = mean === 0 ? undefined : walk;
  }

  /** The approximate inverse on the entries listed, in order, in `subset`. */
  on(subset: Int32Array): Operator {
    const lags = this.#lags;
    const walkLike = lags[0] - lags[lags.length - 1] > WALK_LIKE * (lags[0] - lags[1]);
    if (walkLike && countGaps(subset) > FEW_GAPS) {
      return this.#inTailSums(subset, this.#forGaps ??= this.#modelGaps());
    }
    if (this.#walk) return this.#inTailSums(subset, this.#forRuns ??= this.#modelRuns());
    const fourier = this.#fourier, inverse = this.#inverse ??= reciprocals(this.#symbol);
    return (x, out) => fourier.multiply(inverse, x, out);
  }

  /** κ is T's symbol at the frequency where the two terms are most nearly equal. */
  #modelRuns(): Tridiagonal {
    const symbol = this.#symbol, bend = secondDifferenceSymbol(this.#fourier);
    let closest = Infinity, kappa = 0;
    for (let j = 0; j < symbol.length; j++) {
      const ratio = symbol[j] * bend[j] / this.#meanWalk, gap = Math.max(ratio, 1 / ratio);
      if (gap < closest) closest = gap, kappa = symbol[j];
    }
    return { kappa, correction: this.#correction(bend, kappa, 0) };
  }

  /** κ and `across` come from the three middle diagonals of D'TD. */
  #modelGaps(): Tridiagonal {
    const lags = this.#lags, across = zeros(lags.length);
    const kappa = Math.max(lags[0] - 2 * lags[1] + lags[2], 0);
    across[0] = this.#floor;
    for (let m = 1; m < lags.length; m++) {
      across[m] = Math.max(2 * (lags[0] - lags[m] - kappa), across[m - 1]);
    }
    const bend = secondDifferenceSymbol(this.#fourier);
    return { kappa, across, correction: this.#correction(bend, kappa, across[1]) };
  }

  /** The symbol of the stand-in over that of the matrix. It is written over `bend`. */
  #correction(bend: Float64Array, kappa: number, added: number): Float64Array {
    const symbol = this.#symbol, mean = this.#meanWalk;
    for (let j = 0; j < symbol.length; j++) {
      bend[j] = (kappa * bend[j] + mean + added) / (symbol[j] * bend[j] + mean);
    }
    return bend;
  }

  #inTailSums(subset: Int32Array, { kappa, across, correction }: Tridiagonal): Operator {
    const fourier = this.#fourier, walk = this.#walk;
    // F has 1/reciprocal[j] on its diagonal and −κ·reciprocal[j] beneath it.
    const m = subset.length - 1;
    const reciprocal = zeros(m), work = zeros(m);
    for (let j = 0, excess = kappa; j < m; j++) {
      if (across) excess += across[subset[j + 1] - subset[j]];
      if (walk) { for (let i = subset[j] + 1; i <= subset[j + 1]; i++) excess += walk[i]; }
      reciprocal[j] = 1 / Math.sqrt(kappa + excess);
      excess = kappa * (excess / (kappa + excess));
    }
    return (x, out) => {
      for (let j = 0, carry = 0; j < m; j++) {
        work[j] = (x[j + 1] - x[j] + carry) * reciprocal[j];
        carry = kappa * reciprocal[j] * work[j];
      }
      fourier.multiply(correction, work, work);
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

function countGaps(subset: Int32Array): number {
  let gaps = 0;
  for (let j = 1; j < subset.length; j++) if (subset[j] > subset[j - 1] + 1) gaps++;
  return gaps;
}

function reciprocals(values: Float64Array): Float64Array {
  const out = zeros(values.length);
  for (let j = 0; j < out.length; j++) out[j] = 1 / values[j];
  return out;
}

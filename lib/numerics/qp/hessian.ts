import { copy, zeros } from "../allocate.ts";
import { Fourier } from "../fft.ts";
import { levelled, secondDifferenceSymbol } from "../toeplitz.ts";
import { maxAbs, type Operator, sumAbs } from "../vectors.ts";
import { Preconditioner } from "./preconditioner.ts";

/** A matrix that departs from the structured form. */
export interface Departure {
  multiply: Operator;
  /** Whether it still exceeds the Toeplitz part by a positive semidefinite matrix. */
  dominatesToeplitz: boolean;
}

/**
 * The matrix T + L·diag(walk)·L' as it acts on vectors that sum to zero, where T is symmetric
 * Toeplitz and L is the lower triangle of ones. It is never stored, and a product is right up to
 * a multiple of the vector of ones. With a `departure`, that form only steers the iteration.
 */
export class Hessian {
  readonly lags: Float64Array;
  readonly walk: Float64Array | undefined;
  readonly departure: Departure | undefined;
  /** A curvature too small to tell from rounding in the entries of T. */
  readonly noise: number;
  /** A bound on the size of a product with T, for each unit of the largest entry. */
  readonly norm: number;
  readonly #fourier: Fourier;
  readonly #symbol: Float64Array;
  #preconditioner: Preconditioner | undefined;
  #tails: Float64Array | undefined;

  constructor(lags: Float64Array, walk?: Float64Array, departure?: Departure) {
    this.lags = levelled(lags);
    this.walk = walk;
    this.departure = departure;
    this.norm = 2 * sumAbs(this.lags);
    this.noise = 4 * Number.EPSILON * (maxAbs(lags) * Math.sqrt(lags.length) + this.norm);
    this.#fourier = new Fourier(2 * lags.length);
    this.#symbol = this.#fourier.symmetricEigenvalues(this.lags);
  }

  get preconditioner(): Preconditioner {
    return this.#preconditioner ??= new Preconditioner(this.lags, this.walk, this.noise);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    if (this.departure) return this.departure.multiply(x, out);
    this.#fourier.multiply(this.#symbol, x, out);
    const walk = this.walk, n = x.length;
    if (!walk) return;
    const tails = this.#tails ??= zeros(n);
    for (let i = n - 1, tail = 0; i > 0; i--) tails[i] = walk[i] * (tail += x[i]);
    for (let i = 1, head = 0; i < n; i++) out[i] += head += tails[i];
  }

  /** This matrix plus `shift` times the identity. */
  shifted(shift: number): Hessian {
    const lags = copy(this.lags);
    lags[0] += shift;
    const { departure } = this;
    return new Hessian(
      lags,
      this.walk,
      departure && {
        dominatesToeplitz: departure.dominatesToeplitz && shift >= 0,
        multiply(x, out): void {
          departure.multiply(x, out);
          for (let i = 0; i < x.length; i++) out[i] += shift * x[i];
        },
      },
    );
  }

  /**
   * A lower bound on d'Hd / d'd where Σd = 0. T is a corner of a skew-circulant matrix whose
   * eigenvalues are known, and the walk adds at least min(walk) / (4 sin²(ω/2)) to each.
   */
  leastCurvature(): number {
    if (this.departure && !this.departure.dominatesToeplitz) return -Infinity;
    const symbol = this.#symbol, walk = this.departure ? undefined : this.walk;
    let least = Infinity;
    for (let j = 0; j < symbol.length; j++) least = Math.min(least, symbol[j]);
    if (least > this.noise || !walk) return least;
    let floor = Infinity;
    for (let i = 1; i < walk.length; i++) floor = Math.min(floor, walk[i]);
    return secondDifferenceSymbol(this.#fourier)
      .reduce((low, value, j) => Math.min(low, symbol[j] + floor / value), Infinity);
  }
}

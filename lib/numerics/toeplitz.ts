import { zeros } from "./allocate.ts";
import { Fourier } from "./fft.ts";
import { scaled } from "./vectors.ts";

/** A lower-triangular Toeplitz matrix, known by its products. */
export interface Causal {
  times(x: Float64Array): Float64Array;
  transposeTimes(x: Float64Array): Float64Array;
}

/** The lower-triangular Toeplitz matrix with this first column. */
export function causalMatrix(column: Float64Array): Causal {
  const fourier = new Fourier(2 * column.length);
  const eigenvalues = fourier.eigenvalues(column);
  const product = (transpose: boolean) => (x: Float64Array): Float64Array => {
    const out = zeros(x.length);
    fourier.multiply(eigenvalues, x, out, transpose);
    return out;
  };
  return { times: product(false), transposeTimes: product(true) };
}

/**
 * The lags of a symmetric Toeplitz matrix less their last value. On vectors that sum to zero the
 * quadratic form is unchanged, and a kernel that barely decays keeps its digits.
 */
export function levelled(lags: Float64Array): Float64Array {
  return scaled(lags, 1, -lags[lags.length - 1]);
}

/** 4 sin²(ω/2) at each of a transform's frequencies: the symbol of the second difference. */
export function secondDifferenceSymbol(fourier: Fourier): Float64Array {
  const pairs = fourier.eigenvalues(Float64Array.of(1, -1));
  const symbol = zeros(pairs.length / 2);
  for (let j = 0; j < symbol.length; j++) symbol[j] = pairs[2 * j] ** 2 + pairs[2 * j + 1] ** 2;
  return symbol;
}

/**
 * Products with skew-circulant matrices, by a fast Fourier transform made for that one job.
 *
 * A real vector of length 2n is a polynomial modulo t^2n + 1, and so one with n complex
 * coefficients modulo t^n − i. Each pass splits a modulus t^L − c into its 2, 3 or 4 factors
 * t^(L/r) − c^(1/r). Real data thus needs no unpacking, a block has a single twiddle factor, and
 * the frequencies are never sorted. docs/performance.md measures the gain over a general package.
 */
import { copy, zeros } from "./allocate.ts";

interface Level {
  radix: number;
  /** Complex numbers in each of the level's blocks. */
  length: number;
  /** w, w² and w³ for each block, where w = c^(1/radix). */
  twiddles: Float64Array;
}

/** Blocks up to this length fit the first-level cache, and are swept a whole level at a time. */
const CACHED = 1024;
/** Plans depend on the size alone and never change, so the small ones are kept: 6 MB at the most. */
const PLANS = new Map<number, Level[]>();
const LARGEST_KEPT = 2 ** 17;
const SIN_60 = Math.sqrt(3) / 2;

function planLevels(n: number): Level[] {
  const levels: Level[] = [];
  let angles: Float64Array = Float64Array.of(Math.PI / 2);
  for (let length = n; length > 1;) {
    const radix = length % 3 === 0 ? 3 : Math.log2(length) % 2 === 1 ? 2 : 4;
    const twiddles = zeros(6 * angles.length);
    const next = zeros(length > radix ? radix * angles.length : 0);
    for (let b = 0; b < angles.length; b++) {
      const angle = angles[b] / radix;
      const re = Math.cos(angle), im = Math.sin(angle);
      const re2 = re * re - im * im, im2 = 2 * re * im;
      twiddles[6 * b] = re;
      twiddles[6 * b + 1] = im;
      twiddles[6 * b + 2] = re2;
      twiddles[6 * b + 3] = im2;
      twiddles[6 * b + 4] = re2 * re - im2 * im;
      twiddles[6 * b + 5] = re2 * im + im2 * re;
      if (length === radix) continue;
      for (let q = 0; q < radix; q++) next[radix * b + q] = angle + 2 * Math.PI * q / radix;
    }
    levels.push({ radix, length, twiddles });
    angles = next;
    length = (length / radix) | 0;
  }
  return levels;
}

function split4(z: Float64Array, { length, twiddles: w }: Level, from: number, to: number): void {
  const step = length >> 1;
  for (let b = from; b < to; b++) {
    const ur = w[6 * b], ui = w[6 * b + 1], vr = w[6 * b + 2], vi = w[6 * b + 3];
    const wr = w[6 * b + 4], wi = w[6 * b + 5];
    for (let i = 2 * b * length, end = i + step; i < end; i += 2) {
      const j = i + step | 0, k = j + step | 0, l = k + step | 0;
      const ar = z[i], ai = z[i | 1], pr = z[j], pi = z[j | 1];
      const qr = z[k], qi = z[k | 1], rr = z[l], ri = z[l | 1];
      const br = pr * ur - pi * ui, bi = pr * ui + pi * ur;
      const cr = qr * vr - qi * vi, ci = qr * vi + qi * vr;
      const dr = rr * wr - ri * wi, di = rr * wi + ri * wr;
      const er = ar + cr, ei = ai + ci, fr = ar - cr, fi = ai - ci;
      const gr = br + dr, gi = bi + di, hr = br - dr, hi = bi - di;
      z[i] = er + gr, z[i | 1] = ei + gi;
      z[j] = fr - hi, z[j | 1] = fi + hr;
      z[k] = er - gr, z[k | 1] = ei - gi;
      z[l] = fr + hi, z[l | 1] = fi - hr;
    }
  }
}

function join4(z: Float64Array, { length, twiddles: w }: Level, from: number, to: number): void {
  const step = length >> 1;
  for (let b = from; b < to; b++) {
    const ur = w[6 * b], ui = w[6 * b + 1], vr = w[6 * b + 2], vi = w[6 * b + 3];
    const wr = w[6 * b + 4], wi = w[6 * b + 5];
    for (let i = 2 * b * length, end = i + step; i < end; i += 2) {
      const j = i + step | 0, k = j + step | 0, l = k + step | 0;
      const ar = z[i], ai = z[i | 1], pr = z[j], pi = z[j | 1];
      const qr = z[k], qi = z[k | 1], rr = z[l], ri = z[l | 1];
      const er = ar + qr, ei = ai + qi, gr = ar - qr, gi = ai - qi;
      const fr = pr + rr, fi = pi + ri, hr = pi - ri, hi = rr - pr;
      const br = gr + hr, bi = gi + hi, cr = er - fr, ci = ei - fi, dr = gr - hr, di = gi - hi;
      z[i] = er + fr, z[i | 1] = ei + fi;
      z[j] = br * ur + bi * ui, z[j | 1] = bi * ur - br * ui;
      z[k] = cr * vr + ci * vi, z[k | 1] = ci * vr - cr * vi;
      z[l] = dr * wr + di * wi, z[l | 1] = di * wr - dr * wi;
    }
  }
}

/** The last `split4`, a scaling by real eigenvalues and the first `join4`, in one pass. */
function scale4(
  z: Float64Array,
  w: Float64Array,
  by: Float64Array,
  from: number,
  to: number,
): void {
  for (let b = from; b < to; b++) {
    const t = 6 * b, i = b << 3, e = b << 2;
    const ur = w[t], ui = w[t + 1], vr = w[t + 2], vi = w[t + 3], wr = w[t + 4], wi = w[t + 5];
    const ar = z[i], ai = z[i | 1], pr = z[i + 2], pi = z[i + 3];
    const qr = z[i + 4], qi = z[i + 5], rr = z[i + 6], ri = z[i + 7];
    let br = pr * ur - pi * ui, bi = pr * ui + pi * ur;
    let cr = qr * vr - qi * vi, ci = qr * vi + qi * vr;
    let dr = rr * wr - ri * wi, di = rr * wi + ri * wr;
    let er = ar + cr, ei = ai + ci, fr = ar - cr, fi = ai - ci;
    let gr = br + dr, gi = bi + di, hr = br - dr, hi = bi - di;
    const s0 = by[e], s1 = by[e + 1], s2 = by[e + 2], s3 = by[e + 3];
    const r0 = s0 * (er + gr), i0 = s0 * (ei + gi), r1 = s1 * (fr - hi), i1 = s1 * (fi + hr);
    const r2 = s2 * (er - gr), i2 = s2 * (ei - gi), r3 = s3 * (fr + hi), i3 = s3 * (fi - hr);
    er = r0 + r2, ei = i0 + i2, gr = r0 - r2, gi = i0 - i2;
    fr = r1 + r3, fi = i1 + i3, hr = i1 - i3, hi = r3 - r1;
    br = gr + hr, bi = gi + hi, cr = er - fr, ci = ei - fi, dr = gr - hr, di = gi - hi;
    z[i] = er + fr, z[i | 1] = ei + fi;
    z[i + 2] = br * ur + bi * ui, z[i + 3] = bi * ur - br * ui;
    z[i + 4] = cr * vr + ci * vi, z[i + 5] = ci * vr - cr * vi;
    z[i + 6] = dr * wr + di * wi, z[i + 7] = di * wr - dr * wi;
  }
}

function split2(z: Float64Array, { length, twiddles: w }: Level, from: number, to: number): void {
  for (let b = from; b < to; b++) {
    const ur = w[6 * b], ui = w[6 * b + 1];
    for (let i = 2 * b * length, end = i + length; i < end; i += 2) {
      const j = i + length, ar = z[i], ai = z[i | 1];
      const br = z[j] * ur - z[j | 1] * ui, bi = z[j] * ui + z[j | 1] * ur;
      z[i] = ar + br, z[i | 1] = ai + bi;
      z[j] = ar - br, z[j | 1] = ai - bi;
    }
  }
}

function join2(z: Float64Array, { length, twiddles: w }: Level, from: number, to: number): void {
  for (let b = from; b < to; b++) {
    const ur = w[6 * b], ui = w[6 * b + 1];
    for (let i = 2 * b * length, end = i + length; i < end; i += 2) {
      const j = i + length, br = z[i] - z[j], bi = z[i | 1] - z[j | 1];
      z[i] += z[j], z[i | 1] += z[j | 1];
      z[j] = br * ur + bi * ui, z[j | 1] = bi * ur - br * ui;
    }
  }
}

// A factor of 3 comes first, so its level has one block.
function split3(z: Float64Array, { length, twiddles: w }: Level): void {
  const step = (2 * length / 3) | 0, ur = w[0], ui = w[1], vr = w[2], vi = w[3];
  for (let i = 0; i < step; i += 2) {
    const j = i + step, k = j + step;
    const br = z[j] * ur - z[j | 1] * ui, bi = z[j] * ui + z[j | 1] * ur;
    const cr = z[k] * vr - z[k | 1] * vi, ci = z[k] * vi + z[k | 1] * vr;
    const mr = z[i] - (br + cr) / 2, mi = z[i | 1] - (bi + ci) / 2;
    const dr = SIN_60 * (br - cr), di = SIN_60 * (bi - ci);
    z[i] += br + cr, z[i | 1] += bi + ci;
    z[j] = mr - di, z[j | 1] = mi + dr;
    z[k] = mr + di, z[k | 1] = mi - dr;
  }
}

function join3(z: Float64Array, { length, twiddles: w }: Level): void {
  const step = (2 * length / 3) | 0, ur = w[0], ui = w[1], vr = w[2], vi = w[3];
  for (let i = 0; i < step; i += 2) {
    const j = i + step, k = j + step, sr = z[j] + z[k], si = z[j | 1] + z[k | 1];
    const mr = z[i] - sr / 2, mi = z[i | 1] - si / 2;
    const dr = SIN_60 * (z[j] - z[k]), di = SIN_60 * (z[j | 1] - z[k | 1]);
    const br = mr + di, bi = mi - dr, cr = mr - di, ci = mi + dr;
    z[i] += sr, z[i | 1] += si;
    z[j] = br * ur + bi * ui, z[j | 1] = bi * ur - br * ui;
    z[k] = cr * vr + ci * vi, z[k | 1] = ci * vr - cr * vi;
  }
}

type Pass = typeof split4;
const SPLIT: Pass[] = [split2, split3, split4];
const JOIN: Pass[] = [join2, join3, join4];

/** The transform for skew-circulant matrices of one size. */
export class Fourier {
  /** The matrices' size: the least 2^k or 3·2^k that is even and no less than was asked for. */
  readonly size: number;
  readonly #levels: Level[];
  readonly #work: Float64Array;

  constructor(atLeast: number) {
    let size = 2;
    while (size < atLeast) size *= 2;
    this.size = size >= 8 && size * 0.75 >= atLeast ? (size >> 2) * 3 : size;
    this.#levels = PLANS.get(this.size) ?? planLevels(this.size >> 1);
    if (this.size <= LARGEST_KEPT) PLANS.set(this.size, this.#levels);
    this.#work = zeros(this.size);
  }

  /**
   * The eigenvalues of the matrix with this first column, as (real, imaginary) pairs: one of each
   * conjugate pair, in an order that is the same for all matrices of this size.
   */
  eigenvalues(column: Float64Array): Float64Array {
    this.#load(column);
    this.#visit(0, 0, undefined, 1);
    return copy(this.#work);
  }

  /** The real eigenvalues of the symmetric matrix whose entries at lags 0, 1, … are `lags`. */
  symmetricEigenvalues(lags: Float64Array): Float64Array {
    this.#load(lags);
    this.#visit(0, 0, undefined, 1);
    const work = this.#work, values = zeros(this.size >> 1), diagonal = lags[0];
    for (let j = 0; j < values.length; j++) values[j] = 2 * work[2 * j] - diagonal;
    return values;
  }

  /**
   * Pads `x` with zeros, multiplies it by the matrix with these real or complex eigenvalues (or by
   * its transpose), and writes the leading entries to `out`, which may be `x`.
   */
  multiply(eigenvalues: Float64Array, x: Float64Array, out: Float64Array, transpose = false): void {
    this.#load(x);
    this.#visit(0, 0, eigenvalues, transpose ? -1 : 1);
    const work = this.#work, n = this.size >> 1, scale = 1 / n, low = Math.min(n, out.length);
    for (let j = 0; j < low; j++) out[j] = scale * work[2 * j];
    for (let j = n; j < out.length; j++) out[j] = scale * work[2 * (j - n) + 1];
  }

  #load(x: Float64Array): void {
    const work = this.#work, n = this.size >> 1, low = Math.min(n, x.length);
    const both = Math.max(0, x.length - n);
    for (let j = 0; j < both; j++) work[2 * j] = x[j], work[2 * j + 1] = x[j + n];
    for (let j = both; j < low; j++) work[2 * j] = x[j], work[2 * j + 1] = 0;
    work.fill(0, 2 * low);
  }

  /** Transforms one block; given eigenvalues, also scales it and transforms it back. */
  #visit(depth: number, block: number, eigenvalues: Float64Array | undefined, sign: number): void {
    const levels = this.#levels, z = this.#work;
    const length = levels[depth]?.length ?? 1;
    if (length > CACHED) {
      const level = levels[depth];
      SPLIT[level.radix - 2](z, level, block, block + 1);
      for (let q = 0; q < level.radix; q++) {
        this.#visit(depth + 1, level.radix * block + q, eigenvalues, sign);
      }
      if (eigenvalues) JOIN[level.radix - 2](z, level, block, block + 1);
      return;
    }
    const isFused = length % 4 === 0 && eigenvalues?.length === z.length >> 1;
    const end = levels.length - Number(isFused);
    for (let d = depth; d < end; d++) {
      const count = (length / levels[d].length) | 0;
      SPLIT[levels[d].radix - 2](z, levels[d], block * count, (block + 1) * count);
    }
    if (!eigenvalues) return;
    const from = block * length, to = from + length;
    if (isFused) scale4(z, levels[end].twiddles, eigenvalues, from >> 2, to >> 2);
    else scale(z, eigenvalues, from, to, sign);
    for (let d = end - 1; d >= depth; d--) {
      const count = (length / levels[d].length) | 0;
      JOIN[levels[d].radix - 2](z, levels[d], block * count, (block + 1) * count);
    }
  }
}

function scale(z: Float64Array, by: Float64Array, from: number, to: number, sign: number): void {
  if (by.length < z.length) {
    for (let j = from; j < to; j++) z[2 * j] *= by[j], z[2 * j + 1] *= by[j];
    return;
  }
  for (let i = 2 * from; i < 2 * to; i += 2) {
    const re = z[i], im = z[i | 1], br = by[i], bi = sign * by[i + 1];
    z[i] = re * br - im * bi, z[i | 1] = re * bi + im * br;
  }
}

/** Section 4 with dense matrices and textbook methods. It shares no code with the fast solver. */
import { greatest, least, max, range, sum } from "d3-array";
import { EigenvalueDecomposition, LuDecomposition, Matrix } from "ml-matrix";
import { Refusal } from "../refusal.ts";

/** A problem with τ = k = 1. Whatever is left out is as in section 4.1. */
export interface DenseProblem {
  bins?: number;
  G?: (lag: number) => number;
  /** η. */
  weights?: number[];
  drift?: number;
  /** γσ². */
  risk?: number;
  /** Bounds on each trade. */
  within?: [number, number];
}

export const SHARES = 1000;
export const BINS = 50;
const MOST_EXCHANGES = 1e6;

export function paperKernel(lag: number): number {
  return 1 / (2 + Math.sqrt(lag));
}

export function matrixOf(n: number, entry: (i: number, j: number) => number): Matrix {
  return new Matrix(range(n).map((i) => range(n).map((j) => entry(i, j))));
}

export function times(M: Matrix, x: readonly number[]): number[] {
  return range(M.rows).map((i) => x.reduce((total, value, j) => total + M.get(i, j) * value, 0));
}

export function inner(a: readonly number[], b: readonly number[]): number {
  return a.reduce((total, value, i) => total + value * b[i], 0);
}

export function largestGap(a: readonly number[], b: readonly number[]): number {
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** Even weights on the bins from `first` to `last`, counted from 1. */
export function evenWeights(first: number, last: number, bins = BINS): number[] {
  return range(1, bins + 1).map((bin) => bin >= first && bin <= last ? 1 / (last - first + 1) : 0);
}

export function impactMatrix({ bins = BINS, G = paperKernel }: DenseProblem = {}): Matrix {
  return matrixOf(bins, (i, j) => i >= j ? G(i - j) : 0);
}

export function symmetrised(A: Matrix): Matrix {
  return A.transpose().add(A);
}

/** b, total ↦ the x for which Hx = b + λ1 and Σx = total. */
export function lagrange(H: Matrix): (b: readonly number[], total?: number) => number[] {
  const n = H.rows;
  const lu = new LuDecomposition(
    matrixOf(n + 1, (i, j) => i < n && j < n ? H.get(i, j) : +(i !== j)),
  );
  return (b, total = SHARES) =>
    lu.solve(Matrix.columnVector([...b, total])).to1DArray().slice(0, n);
}

/** Moves shares from the dearest bin to the cheapest until no such move gains. */
function exchange(H: Matrix, b: number[], [low, high]: [number, number]): number[] {
  const x = b.map(() => SHARES / b.length), slope = times(H, x).map((value, i) => value - b[i]);
  const bins = range(b.length), enough = 1e-13 * max(b, Math.abs)!;
  for (let step = 0; step < MOST_EXCHANGES; step++) {
    const i = least(bins, (k) => x[k] < high ? slope[k] : Infinity)!;
    const j = greatest(bins, (k) => x[k] > low ? slope[k] : -Infinity)!;
    if (slope[j] - slope[i] <= enough) return x;
    const best = (slope[j] - slope[i]) / (H.get(i, i) + H.get(j, j) - 2 * H.get(i, j));
    const moved = Math.min(best, high - x[i], x[j] - low);
    x[i] += moved;
    x[j] -= moved;
    for (const k of bins) slope[k] += moved * (H.get(k, i) - H.get(k, j));
  }
  throw new Refusal("notConverged", "the dense solver did not settle");
}

/** The expected profit of trades, with no drift. */
export function denseProfit(G: Matrix, weights: readonly number[], x: readonly number[]): number {
  return inner(x.map((trade, i) => SHARES * weights[i] - trade), times(G, x));
}

export function denseSolve(problem: DenseProblem = {}): { trades: number[]; profit: number } {
  const { bins = BINS, weights = evenWeights(1, bins, bins), drift = 0, risk = 0, within } =
    problem;
  const G = impactMatrix(problem), R = matrixOf(bins, (i, j) => 2 * risk * (Math.min(i, j) + 1));
  const b = times(G.transpose().add(R), weights).map((value, i) =>
    SHARES * value + drift * (i + 1)
  );
  const H = symmetrised(G).add(R);
  const trades = within ? exchange(H, b, within) : lagrange(H)(b);
  const fromDrift = sum(trades, (x, i) => (x - SHARES * weights[i]) * drift * (i + 1));
  return { trades, profit: denseProfit(G, weights, trades) + fromDrift };
}

/** The eigenvector of A + A' that is lowest among round trips, and its eigenvalue. */
export function cheapestRoundTrip(A: Matrix): { eigenvalue: number; trades: number[] } {
  const n = A.rows, P = matrixOf(n, (i, j) => +(i === j) - 1 / n), H = symmetrised(A);
  // Adding a multiple of 11' lifts the one eigenvalue that is no round trip above the others.
  const lifted = P.mmul(H).mmul(P).add(H.norm("frobenius"));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(lifted, {
    assumeSymmetric: true,
  });
  return { eigenvalue: realEigenvalues[0], trades: eigenvectorMatrix.getColumn(0) };
}

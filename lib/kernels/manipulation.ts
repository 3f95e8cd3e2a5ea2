/** The search for manipulation among strategies x on a grid, whose profit is b·x − x'Mx/2. */
import { max, min, minIndex, range, sum } from "d3-array";
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";

/** A strategy, and the most that one with no trade against the order can earn. */
export interface Triggered {
  trades: number[];
  profit: number;
  oneSidedProfit: number;
}

/** A gain below this share of M's largest entry is taken for rounding. */
const NOISE = 1e-11;

const dot = (a: number[], b: number[]) => sum(a, (value, i) => value * b[i]);
const times = (M: number[][], x: number[]) => M.map((row) => dot(row, x));
const largest = (M: number[][]) => max(M[0], Math.abs) || 1;

/** b·x − x'Mx/2. */
export function profitOf(M: number[][], x: number[], b: number[] = x.map(() => 0)): number {
  return dot(b, x) - dot(x, times(M, x)) / 2;
}

/** The unit vector x with the most negative x'Mx, if there is one: among round trips, or all. */
export function cheapest(M: number[][], among: "roundTrips" | "all"): number[] | undefined {
  const n = M.length;
  const means = M.map((row) => among === "all" ? 0 : sum(row) / n);
  const mean = sum(means) / n;
  const shifted = new Matrix(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) shifted.set(i, j, M[i][j] - (means[i] + means[j]) + mean);
    shifted.set(i, i, shifted.get(i, i) + NOISE * largest(M));
  }
  if (new CholeskyDecomposition(shifted).isPositiveDefinite()) return undefined;
  const eigen = new EigenvalueDecomposition(shifted, { assumeSymmetric: true });
  const x = eigen.eigenvectorMatrix.getColumn(minIndex(eigen.realEigenvalues));
  const drift = among === "all" ? 0 : sum(x) / n;
  return x.map((value) => value - drift);
}

/** The best x with Σx = 1 that is 0 off `free`. A ridge settles directions that cost nothing. */
function bestOn(M: number[][], b: number[], free: number[]): number[] {
  const [pivot, ...rest] = free;
  const x = b.map((_, i) => +(i === pivot));
  if (rest.length === 0) return x;
  const row = M[pivot];
  const H = new Matrix(rest.map((i) => rest.map((j) => M[i][j] - (row[i] + row[j]) + row[pivot])));
  H.add(Matrix.eye(rest.length).mul(4 * NOISE * largest(M)))
    .add(4 * NOISE * largest(M));
  const pull = Matrix.columnVector(rest.map((i) => b[i] - b[pivot] - row[i] + row[pivot]));
  const z = new CholeskyDecomposition(H).solve(pull).to1DArray();
  rest.forEach((i, k) => x[i] = z[k]);
  x[pivot] = 1 - sum(z);
  return x;
}

/** The best x ≥ 0 by Lawson and Hanson's active set, with the bound that concavity puts on it. */
function bestOneSided(M: number[][], b: number[]): { x: number[]; bound: number } {
  let free = range(b.length);
  let x = bestOn(M, b, free);
  while (min(x)! < 0) x = bestOn(M, b, free = free.filter((i) => x[i] > 0));
  for (let step = 0;; step++) {
    const slope = times(M, x).map((value, i) => value - b[i]);
    const entering = minIndex(slope);
    const gap = dot(slope, x) - slope[entering];
    if (free.includes(entering) || gap <= NOISE * largest(M) || step > 2 * b.length) {
      return { x, bound: profitOf(M, x, b) + Math.max(0, gap) };
    }
    for (free.push(entering);;) {
      const aim = bestOn(M, b, free);
      const room = aim.map((value, i) => value < 0 ? x[i] / (x[i] - value) : 1);
      const blocking = minIndex(room);
      x = x.map((value, i) => value + room[blocking] * (aim[i] - value));
      if (room[blocking] === 1) break;
      x[blocking] = 0;
      free = free.filter((i) => i !== blocking);
    }
  }
}

/**
 * A strategy with Σx = 1 that earns more than every one with x ≥ 0, if there is one. Given a round
 * trip that pays, enough of it is added to an even schedule to pass a bound on all of those.
 */
export function triggered(M: number[][], b: number[], roundTrip?: number[]): Triggered | undefined {
  const result = (trades: number[], oneSidedProfit: number): Triggered => ({
    trades,
    profit: profitOf(M, trades, b),
    oneSidedProfit,
  });
  if (roundTrip) {
    const bound = max(b)! - min(M, (row) => min(row))! / 2;
    for (let size = 1 / b.length;; size *= -1.5) {
      const found = result(roundTrip.map((trade) => 1 / b.length + size * trade), bound);
      if (found.profit > bound + 1e-3 * largest(M)) return found;
    }
  }
  const best = bestOn(M, b, range(b.length));
  if (min(best)! >= 0) return undefined;
  const { x, bound } = bestOneSided(M, b);
  // Where the optimum is huge or does not exist, part of the way to it shows the same.
  const share = Math.min(1, 100 / sum(best, Math.abs));
  return [share, 1]
    .map((part) => result(x.map((value, i) => value + part * (best[i] - value)), bound))
    .find(({ profit }) => profit > bound + 10 * NOISE * largest(M));
}

/**
 * Least squares of a change on flow at lags 0 to L, with no intercept. Any set of rows is known by
 * its sums of products, which add: a resample or a fold costs no pass over the data.
 */
import { factorise, substitute } from "../../numerics/cholesky.ts";
import { addScaled, dot, sumForwards } from "../../numerics/vectors.ts";

/** One day's flow, and the change in the log mid that goes with each entry. */
export interface Flow {
  flow: Float64Array;
  change: Float64Array;
}

export interface Moments {
  rows: number;
  /** The lower triangle of X'X, row by row. */
  xx: Float64Array;
  xy: Float64Array;
  yy: number;
}

const rowStart = (i: number): number => i * (i + 1) / 2;

/** The moments of the rows `from` ≥ lags up to `to`, in time O(rows·L + L²). */
export function momentsOf(
  { flow, change }: Flow,
  lags: number,
  from = lags,
  to = flow.length,
): Moments {
  const xx = new Float64Array(rowStart(lags + 1)), xy = new Float64Array(lags + 1);
  const [now, y] = [flow.subarray(from, to), change.subarray(from, to)];
  for (let i = 0; i <= lags; i++) {
    const earlier = flow.subarray(from - i, to - i);
    xy[i] = dot(y, earlier);
    xx[rowStart(i)] = dot(now, earlier);
    // One step down a diagonal is the same sum over a window one row earlier.
    for (let j = 1; j <= i; j++) {
      xx[rowStart(i) + j] = xx[rowStart(i - 1) + j - 1] + flow[from - i] * flow[from - j] -
        flow[to - i] * flow[to - j];
    }
  }
  return { rows: to - from, xx, xy, yy: dot(y, y) };
}

/** The moments of several sets of rows, each counted `counts[i]` times. */
export function pooled(parts: readonly Moments[], counts?: ArrayLike<number>): Moments {
  const [xx, xy] = [parts[0].xx, parts[0].xy].map(({ length }) => new Float64Array(length));
  const total = { rows: 0, xx, xy, yy: 0 };
  parts.forEach((part, i) => {
    const count = counts?.[i] ?? 1;
    if (count === 0) return;
    addScaled(xx, count, part.xx);
    addScaled(xy, count, part.xy);
    total.rows += count * part.rows, total.yy += count * part.yy;
  });
  return total;
}

/** All rows, in order, cut into `count` blocks of equal length. A block may run over a night. */
export function blocksOf(days: readonly Flow[], lags: number, count: number): Moments[] {
  const rows = days.reduce((total, { flow }) => total + flow.length - lags, 0);
  let day = 0, at = lags;
  return Array.from({ length: count }, (_, i) => {
    let left = Math.floor((i + 1) * rows / count) - Math.floor(i * rows / count);
    let block: Moments | undefined;
    while (left > 0) {
      if (at === days[day].flow.length) day++, at = lags;
      const taken = Math.min(left, days[day].flow.length - at);
      const part = momentsOf(days[day], lags, at, at + taken);
      block = block ? pooled([block, part]) : part;
      at += taken, left -= taken;
    }
    return block!;
  });
}

/** The running sum of the coefficients, or nothing if the flow does not tell the lags apart. */
export function kernelOf({ xx, xy }: Moments): Float64Array | undefined {
  const rows = Array.from(xy, (_, i) => xx.slice(rowStart(i), rowStart(i + 1)));
  const isSolved = factorise(rows) &&
    rows.every((row, i) => row[i] ** 2 > 1e-10 * xx[rowStart(i) + i]);
  return isSolved ? sumForwards(substitute(rows, xy.slice())) : undefined;
}

/** The sum of squared errors with which a kernel predicts these rows. */
export function squaredError({ xx, xy, yy }: Moments, kernel: ArrayLike<number>): number {
  const b = Float64Array.from(kernel, (value, i) => value - (i > 0 ? kernel[i - 1] : 0));
  let error = yy - 2 * dot(b, xy);
  for (let i = 0; i < b.length; i++) {
    const row = xx.subarray(rowStart(i), rowStart(i + 1));
    error += b[i] * (2 * dot(row, b) - row[i] * b[i]);
  }
  return error;
}

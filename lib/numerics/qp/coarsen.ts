/** A program on a coarser grid, whose answer is a good place to start on the fine one. */
import { copy, zeros } from "../allocate.ts";
import { Hessian } from "./hessian.ts";
import type { Iterate, Program } from "./program.ts";

/** Fine entries in each coarse one. */
const GROUP = 4;

function sums(fine: Float64Array): Float64Array {
  const coarse = zeros(Math.ceil(fine.length / GROUP));
  for (let i = 0; i < fine.length; i++) coarse[(i / GROUP) | 0] += fine[i];
  return coarse;
}

function means(fine: Float64Array): Float64Array {
  const coarse = sums(fine);
  for (let c = 0; c < coarse.length; c++) coarse[c] /= Math.min(GROUP, fine.length - GROUP * c);
  return coarse;
}

/** The program for the totals of groups of entries, each spread evenly over its group. */
export function coarsen(program: Program): Program {
  const { lags, walk } = program.hessian;
  const centre = sums(program.centre);
  const coarseLags = zeros(centre.length);
  for (let m = 0; m < coarseLags.length; m++) {
    for (let k = 1 - GROUP; k < GROUP; k++) {
      const lag = Math.min(Math.abs(GROUP * m + k), lags.length - 1);
      coarseLags[m] += lags[lag] * (GROUP - Math.abs(k)) / GROUP ** 2;
    }
  }
  return {
    hessian: new Hessian(coarseLags, walk && sums(walk)),
    centre,
    slope: means(program.slope),
    kink: means(program.kink),
    lower: sums(program.lower),
    upper: sums(program.upper),
    rows: program.rows.map((row) => ({ ...row, weights: means(row.weights) })),
  };
}

/** A coarse answer on the fine grid: its pieces, and its departure from the centre. */
export function refine(answer: Iterate, coarse: Program, fine: Program): Iterate {
  const n = fine.centre.length;
  const x = copy(fine.centre), pieces = new Uint8Array(n + fine.rows.length);
  for (let i = 0; i < n; i++) {
    const c = (i / GROUP) | 0;
    x[i] += (answer.x[c] - coarse.centre[c]) / Math.min(GROUP, n - GROUP * c);
    pieces[i] = answer.pieces[c];
  }
  pieces.set(answer.pieces.subarray(answer.x.length), n);
  return { x, pieces, multipliers: answer.multipliers };
}

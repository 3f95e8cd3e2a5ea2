import { Refusal } from "../../refusal.ts";
import { copy, zeros } from "../allocate.ts";
import { coarsen, refine } from "./coarsen.ts";
import { FaceSolver } from "./face.ts";
import { followPath, pivotInBlocks } from "./pivoting.ts";
import type { Iterate, Program, Solution } from "./program.ts";
import { FREE, Staircases } from "./staircase.ts";

/** Programs no larger than this start from their centre. */
const COARSEST = 40;

function hasPieces({ lower, upper, kink, rows }: Program): boolean {
  for (let i = 0; i < lower.length; i++) {
    if (lower[i] > -Infinity || upper[i] < Infinity || kink[i] > 0) return true;
  }
  return rows.length > 1;
}

function firstGuess(program: Program, mayPivot: boolean): Iterate {
  const { centre, rows } = program;
  if (mayPivot && centre.length > Math.max(COARSEST, 4 * rows.length)) {
    const coarse = coarsen(program);
    try {
      return refine(minimise(coarse, undefined, true), coarse, program);
    } catch (error) {
      // The coarse program only resembles this one, and need not be convex.
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return {
    x: centre,
    multipliers: zeros(rows.length),
    pieces: new Uint8Array(centre.length + rows.length).fill(FREE),
  };
}

/**
 * Minimises a strictly convex program in O(N) memory. Block pivoting starts from `start`, or from
 * the answer on a coarser grid, and path following takes over if it cycles.
 */
export function minimise(program: Program, start?: Iterate, isGuess = false): Solution {
  const mayPivot = hasPieces(program);
  const guess = start ?? firstGuess(program, mayPivot);
  const stairs = new Staircases(program);
  const x = copy(guess.x), multipliers = copy(guess.multipliers), pieces = guess.pieces.slice();
  for (let i = 0; i < pieces.length; i++) pieces[i] = stairs.admit(i, pieces[i]);
  const iterate = { x, multipliers, pieces };
  const faces = new FaceSolver(program, stairs);
  const effort = isGuess ? "guess" : mayPivot ? "staged" : "direct";
  const face = pivotInBlocks(faces, stairs, iterate, effort) ??
    followPath(faces, stairs, iterate);
  if (face.empty) {
    return { ...iterate, multipliers: face.varying.slice(x.length), feasible: false };
  }
  for (let i = 0; mayPivot && i < x.length; i++) {
    if (!(pieces[i] & 1)) continue;
    x[i] = Math.min(Math.max(x[i], stairs.from(i, pieces[i])), stairs.to(i, pieces[i]));
  }
  return { ...iterate, feasible: true };
}

import { Refusal } from "../../refusal.ts";
import { copy, zeros } from "../allocate.ts";
import { coarsen, refine } from "./coarsen.ts";
import { FaceSolver } from "./face.ts";
import { followPath, pivotInBlocks } from "./pivoting.ts";
import type { Iterate, Program, Solution } from "./program.ts";
import { FREE, Staircases } from "./staircase.ts";

/** Programs no larger than this start from their centre. */
const COARSEST = 40;
/** Block pivoting that has not ended in this many rounds needs a better start. */
const QUICK_ROUNDS = 20;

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
 * Where quick round trips are almost free, each face's optimum swings far past the bounds, and
 * pivoting wanders. A multiple of the identity damps the swings. Halving it, until it is small
 * beside the curvature between neighbours, changes the right face only a little at a time.
 */
function approachByDamping(program: Program, stairs: Staircases, iterate: Iterate): void {
  const { hessian } = program, [own, neighbour = own] = hessian.lags;
  const least = Math.max(own - neighbour, hessian.noise) / 10;
  for (let shift = Math.min(hessian.norm, 1e5 * least); shift > least; shift /= 2) {
    const faces = new FaceSolver({ ...program, hessian: hessian.shifted(shift) }, stairs);
    pivotInBlocks(faces, stairs, iterate, "closeGuess", QUICK_ROUNDS);
  }
}

/**
 * Minimises a strictly convex program in O(N) memory. Block pivoting starts from `start`, or from
 * the answer on a coarser grid. If it is slow it starts again from a damped answer, and if it then
 * cycles, path following takes over.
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
  let face = pivotInBlocks(faces, stairs, iterate, effort, QUICK_ROUNDS);
  if (!face) {
    approachByDamping(program, stairs, iterate);
    face = pivotInBlocks(faces, stairs, iterate, isGuess ? "closeGuess" : "direct") ??
      followPath(faces, stairs, iterate);
  }
  if (face.empty) {
    return { ...iterate, multipliers: face.varying.slice(x.length), feasible: false };
  }
  for (let i = 0; mayPivot && i < x.length; i++) {
    if (!(pieces[i] & 1)) continue;
    x[i] = Math.min(Math.max(x[i], stairs.from(i, pieces[i])), stairs.to(i, pieces[i]));
  }
  return { ...iterate, feasible: true };
}

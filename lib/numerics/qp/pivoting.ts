/** Two ways to find the face that holds the optimum: a quick one, and one that always ends. */
import { Refusal } from "../../refusal.ts";
import type { Face, FaceSolver } from "./face.ts";
import type { Iterate } from "./program.ts";
import type { Staircases } from "./staircase.ts";

/** `direct` solves each face fully; `staged` only the last; the two guesses none. */
export type Effort = "direct" | "staged" | "guess" | "closeGuess";

/** While many pieces are wrong, a rough solve shows which. */
const ROUGHNESS: Record<Effort, number> = {
  direct: 0,
  staged: 1e-2,
  guess: 1e-1,
  closeGuess: 1e-4,
};
/** A guess is good enough once no more than this many pieces have just had to move. */
const NEARLY = 2;

/** Whether coordinate i has passed the upper end of its piece (1), the lower end (−1) or neither. */
function overshoot(stairs: Staircases, face: Face, i: number, piece: number): number {
  const value = face.varying[i], slack = piece & 1 ? face.valueSlack : face.forceSlack;
  const from = stairs.from(i, piece), to = stairs.to(i, piece);
  if (face.empty) {
    return value > slack && to < Infinity ? 1 : value < -slack && from > -Infinity ? -1 : 0;
  }
  return value > to + slack ? 1 : value < from - slack ? -1 : 0;
}

/**
 * The primal–dual active set method: solve on a face, then move every coordinate that left its
 * piece to the next one. It usually ends in a few rounds, but it can cycle or run out of `rounds`;
 * then it leaves the best face that it saw in `iterate` and returns nothing.
 */
export function pivotInBlocks(
  faces: FaceSolver,
  stairs: Staircases,
  iterate: Iterate,
  effort: Effort,
  rounds = Infinity,
): Face | undefined {
  const { pieces } = iterate;
  const best = pieces.slice(), current = pieces.slice();
  const isGuess = effort === "guess" || effort === "closeGuess";
  let rough = ROUGHNESS[effort];
  // The edge of a run of held entries may creep by one a round, for about √N rounds.
  const patience = 12 + Math.sqrt(pieces.length);
  const seen = new Set<number>();
  for (let fewest = Infinity, waited = 0; waited < patience && rounds > 0; waited++, rounds--) {
    const face = faces.solve(iterate, rough);
    current.set(pieces);
    let wrong = 0, hash = 0;
    for (let i = 0; i < pieces.length; i++) {
      const side = overshoot(stairs, face, i, pieces[i]);
      if (side !== 0) pieces[i] = stairs.next(i, pieces[i], side), wrong++;
      hash = Math.imul(hash, 16777619) + pieces[i] | 0;
    }
    if (isGuess && wrong <= NEARLY && !face.empty) return face;
    if (wrong === 0) {
      if (face.empty || rough === 0) return face;
      [rough, fewest, waited] = [0, Infinity, 0];
      seen.clear();
      continue;
    }
    if (wrong <= fewest && !face.empty) best.set(current);
    if (wrong < fewest && !face.empty) [fewest, waited] = [wrong, 0];
    else if (rough > 1e-4) rough /= 3;
    if (seen.has(hash)) break;
    seen.add(hash);
  }
  pieces.set(best);
  return undefined;
}

/**
 * Parametric pivoting. Any face is optimal for some shifted program: the one in which each
 * coordinate stands at `position` within its piece. Shrinking the shift to zero moves the positions
 * in a straight line towards the face's true optimum, and the first to reach the end of its piece
 * steps to the next. The shifts for which a face is optimal form an interval, so no face returns.
 */
export function followPath(faces: FaceSolver, stairs: Staircases, iterate: Iterate): Face {
  const { pieces } = iterate;
  let face = faces.solve(iterate);
  const position = face.varying.map((value, i) => {
    const from = stairs.from(i, pieces[i]), to = stairs.to(i, pieces[i]);
    if (value >= from && value <= to) return value;
    // Uneven starting depths keep two coordinates from reaching their ends together.
    const fraction = 0.25 + 0.5 * (i * 0.6180339887498949 % 1);
    const depth = fraction * Math.min(Math.max(from - value, value - to), to - from);
    return value < from ? from + depth : to - depth;
  });

  let leeway = 1, last = -1, lastSide = 0;
  for (let steps = 200 + 20 * pieces.length; steps > 0; steps--) {
    const { varying, empty } = face;
    face.valueSlack *= leeway;
    face.forceSlack *= leeway;
    let first = -1, firstSide = 0, length = Infinity;
    for (let i = 0; i < pieces.length; i++) {
      const side = overshoot(stairs, face, i, pieces[i]);
      if (side === 0) continue;
      const end = side > 0 ? stairs.to(i, pieces[i]) : stairs.from(i, pieces[i]);
      const speed = empty ? varying[i] : varying[i] - position[i];
      const reach = side * (end - position[i]) > 0 ? (end - position[i]) / speed : 0;
      if (reach < length) first = i, firstSide = side, length = reach;
    }
    if (first < 0) return face;
    // Only rounding can send a coordinate straight back, so allow for more of it.
    if (first === last && firstSide !== lastSide) leeway = Math.min(4 * leeway, 1e4);
    [last, lastSide] = [first, firstSide];
    for (let i = 0; i < pieces.length; i++) {
      position[i] += length * (empty ? varying[i] : varying[i] - position[i]);
    }
    const piece = pieces[first] = stairs.next(first, pieces[first], firstSide);
    position[first] = firstSide > 0 ? stairs.from(first, piece) : stairs.to(first, piece);
    face = faces.solve(iterate);
  }
  throw new Refusal("notConverged", "constraints: rounding hides which of them bind");
}

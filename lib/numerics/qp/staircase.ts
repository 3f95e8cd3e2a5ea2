import { zeros } from "../allocate.ts";
import type { Program } from "./program.ts";

/**
 * At an optimum each entry's value and the force on it (minus the Lagrangian's gradient) lie on a
 * staircase, as do each row's value and multiplier. On the even pieces the value is held and the
 * force may vary; on the odd ones the force is fixed and the value is free.
 */
export const AT_LOWER = 0, BELOW_ZERO = 1, AT_ZERO = 2, FREE = 3, AT_UPPER = 4;

/** The staircases of a program: its n entries first, then its rows. */
export class Staircases {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly #kink: Float64Array;

  constructor({ lower, upper, kink, rows }: Program) {
    const extend = (entries: Float64Array, ofRows: number[]): Float64Array => {
      const all = zeros(entries.length + rows.length);
      all.set(entries);
      all.set(ofRows, entries.length);
      return all;
    };
    this.lower = extend(lower, rows.map((row) => row.min));
    this.upper = extend(upper, rows.map((row) => row.max));
    this.#kink = extend(kink, []);
  }

  /** Whether |x| bends within the bounds. If not, `FREE` is the only odd piece. */
  #bends(i: number): boolean {
    return this.#kink[i] > 0 && this.lower[i] < 0 && this.upper[i] > 0;
  }

  /** The given piece if coordinate i has it, and otherwise a piece that it has. */
  admit(i: number, piece: number): number {
    if (this.lower[i] === this.upper[i]) return AT_LOWER;
    if (piece === AT_LOWER) return this.lower[i] > -Infinity ? piece : FREE;
    if (piece === AT_UPPER) return this.upper[i] < Infinity ? piece : FREE;
    return this.#bends(i) ? piece : FREE;
  }

  /** The value held on an even piece. */
  held(i: number, piece: number): number {
    return piece === AT_LOWER ? this.lower[i] : piece === AT_UPPER ? this.upper[i] : 0;
  }

  /** The force on an odd piece. */
  force(i: number, piece: number): number {
    return piece === BELOW_ZERO || this.upper[i] <= 0 ? -this.#kink[i] : this.#kink[i];
  }

  /** The least that the varying quantity may be on a piece. */
  from(i: number, piece: number): number {
    if (piece === FREE) return this.#bends(i) ? 0 : this.lower[i];
    if (piece === AT_LOWER) return -Infinity;
    return piece === BELOW_ZERO ? this.lower[i] : this.force(i, piece - 1);
  }

  /** The most that the varying quantity may be on a piece. */
  to(i: number, piece: number): number {
    if (piece === FREE) return this.upper[i];
    if (piece === AT_UPPER || this.lower[i] === this.upper[i]) return Infinity;
    return piece === BELOW_ZERO ? 0 : this.force(i, this.next(i, piece, 1));
  }

  /** The piece above (`side` 1) or below (−1). */
  next(i: number, piece: number, side: number): number {
    if (this.#bends(i)) return piece + side;
    return piece !== FREE ? FREE : side > 0 ? AT_UPPER : AT_LOWER;
  }
}

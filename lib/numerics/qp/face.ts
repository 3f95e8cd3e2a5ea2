import { Refusal } from "../../refusal.ts";
import { zeros } from "../allocate.ts";
import { conjugateGradients, type System } from "../conjugate_gradients.ts";
import { addScaled, carefulSum, maxAbs, sumAbs } from "../vectors.ts";
import type { Iterate, Program } from "./program.ts";
import { RowBasis } from "./row_basis.ts";
import type { Staircases } from "./staircase.ts";

/** The optimum on one face: the set of points whose coordinates lie on given pieces. */
export interface Face {
  /**
   * For each coordinate, what varies on its piece: the value if it is free, else the force. If the
   * face is empty, a direction in which the forces can grow for ever, and zero for the values.
   */
  varying: Float64Array;
  empty: boolean;
  /** How far a value, and a force, may stray beyond its piece through rounding. */
  valueSlack: number;
  forceSlack: number;
}

/** The relative residual at which a face counts as solved. */
const EXACT = 1e-12;
const MAX_RESTARTS = 6;

/** Minimises a program on its faces, sharing the work space between them. */
export class FaceSolver {
  readonly #program: Program;
  readonly #stairs: Staircases;
  readonly #varying: Float64Array;
  readonly #indices: Int32Array;
  readonly #spread: Float64Array;
  readonly #image: Float64Array;
  readonly #gradient: Float64Array;
  readonly #slopeSize: number;

  constructor(program: Program, stairs: Staircases) {
    const n = program.centre.length;
    this.#program = program;
    this.#stairs = stairs;
    this.#varying = zeros(n + program.rows.length);
    this.#indices = new Int32Array(n);
    this.#spread = zeros(n);
    this.#image = zeros(n);
    this.#gradient = zeros(n);
    this.#slopeSize = maxAbs(program.slope) + maxAbs(program.kink);
  }

  /**
   * Moves the iterate to the optimum of its face, or until the residual has shrunk by the factor
   * `roughness`. The result lasts until the next call.
   */
  solve(iterate: Iterate, roughness = 0): Face {
    const { x, multipliers, pieces } = iterate;
    const { rows } = this.#program;
    const n = x.length, stairs = this.#stairs, varying = this.#varying;
    let count = 0;
    for (let i = 0; i < n; i++) {
      if (pieces[i] & 1) this.#indices[count++] = i;
      else x[i] = stairs.held(i, pieces[i]);
    }
    const free = this.#indices.subarray(0, count);

    const basis = new RowBasis();
    const kept: number[] = [];
    const dependent: [row: number, combination: number[]][] = [];
    rows.forEach(({ weights }, j) => {
      if (pieces[n + j] & 1) return;
      const combination = basis.add(gather(weights, free));
      if (combination) dependent.push([j, combination]);
      else kept.push(j);
    });
    const shortfall = (j: number): number =>
      stairs.held(n + j, pieces[n + j]) - carefulSum(rows[j].weights, x);
    const values = gather(x, free);
    const meetRows = (): void => {
      scatter(values, free, x);
      // A correction that is large beside the point leaves rounding that a second one removes.
      for (let pass = 0; pass < 3; pass++) {
        const gaps = zeros(kept.length);
        kept.forEach((j, k) => gaps[k] = shortfall(j));
        basis.correct(values, gaps);
        scatter(values, free, x);
        if (maxAbs(gaps) <= maxAbs(values)) break;
      }
    };
    meetRows();

    for (const [j, combination] of dependent) {
      const gap = combination.reduce((rest, c, k) => rest - c * shortfall(kept[k]), shortfall(j));
      if (Math.abs(gap) <= valueSlack(x) / 2) continue;
      const ray = zeros(rows.length);
      ray[j] = -Math.sign(gap);
      combination.forEach((c, k) => ray[kept[k]] = Math.sign(gap) * c);
      this.#writeForces(ray, this.#gradient.fill(0));
      for (const i of free) varying[i] = 0;
      return { varying, empty: true, valueSlack: 0, forceSlack: 1e-10 * sumAbs(ray) };
    }

    // Conjugate gradients track the residual by a recurrence. A full solve measures it afresh.
    let size = 0, enough = 0, left = Infinity, found: number[] = [];
    for (let restart = 0;; restart++) {
      if (restart === 0 || roughness === 0) size = this.#measureGradient(x);
      const residual = zeros(count), gradient = this.#gradient;
      for (let k = 0; k < count; k++) {
        residual[k] = -gradient[free[k]] - stairs.force(free[k], pieces[free[k]]);
      }
      found = basis.combination(residual);
      const before = left;
      left = count > kept.length ? maxAbs(residual) : 0;
      if (restart === 0) enough = roughness * left;
      const tolerance = Math.max(enough, EXACT * size);
      if (left <= 4 * tolerance || left > before / 2 || restart === MAX_RESTARTS) break;
      const system = this.#system(free, basis, roughness > 0);
      if (conjugateGradients(system, values, residual, tolerance).status !== "converged") {
        throw new Refusal(
          "notConverged",
          "the problem is too ill-conditioned to solve: some round trips cost almost nothing. " +
            "A little temporaryImpact would settle it",
        );
      }
      meetRows();
    }
    multipliers.fill(0);
    kept.forEach((j, k) => multipliers[j] = found[k]);
    this.#writeForces(multipliers, this.#gradient);
    for (let k = 0; k < count; k++) varying[free[k]] = values[k];
    rows.forEach(({ weights }, j) => {
      if (pieces[n + j] & 1) varying[n + j] = carefulSum(weights, x);
    });
    const forceSlack = 10 * Math.max(EXACT * size, roughness > 0 ? 0 : left);
    return { varying, empty: false, valueSlack: valueSlack(x), forceSlack };
  }

  /** Computes the smooth part's gradient, and returns the size of its terms. */
  #measureGradient(x: Float64Array): number {
    const { hessian, centre, slope } = this.#program;
    const offset = this.#spread, gradient = this.#gradient;
    for (let i = 0; i < x.length; i++) offset[i] = x[i] - centre[i];
    if (maxAbs(offset) === 0) gradient.fill(0);
    else hessian.multiply(offset, gradient);
    const size = maxAbs(gradient) + this.#slopeSize + 1e-4 * hessian.norm * maxAbs(x);
    addScaled(gradient, 1, slope);
    return size;
  }

  #writeForces(multipliers: Float64Array, gradient: Float64Array): void {
    const n = gradient.length, forces = this.#varying.subarray(0, n);
    for (let i = 0; i < n; i++) forces[i] = -gradient[i];
    this.#program.rows.forEach(({ weights }, j) => {
      if (multipliers[j] !== 0) addScaled(forces, -multipliers[j], weights);
    });
    this.#varying.set(multipliers, n);
  }

  #system(free: Int32Array, basis: RowBasis, tracksGradient: boolean): System {
    const { hessian } = this.#program;
    const spread = this.#spread.fill(0), image = this.#image;
    return {
      project: (x) => basis.project(x),
      precondition: hessian.preconditioner.on(free),
      moved: tracksGradient ? (length) => addScaled(this.#gradient, length, image) : undefined,
      multiply(x, out): void {
        if (free.length === spread.length && !tracksGradient) return hessian.multiply(x, out);
        scatter(x, free, spread);
        hessian.multiply(spread, image);
        for (let k = 0; k < free.length; k++) out[k] = image[free[k]];
      },
    };
  }
}

function valueSlack(x: Float64Array): number {
  return 4e-15 * sumAbs(x);
}

function gather(full: Float64Array, indices: Int32Array): Float64Array {
  const part = zeros(indices.length);
  for (let k = 0; k < indices.length; k++) part[k] = full[indices[k]];
  return part;
}

function scatter(part: Float64Array, indices: Int32Array, full: Float64Array): void {
  for (let k = 0; k < indices.length; k++) full[indices[k]] = part[k];
}

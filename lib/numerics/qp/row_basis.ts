import { addScaled, dot } from "../vectors.ts";

/** What is left of a vector, relative to its length, when it counts as dependent. */
const DEPENDENT = 1e-10;

/** An orthonormal basis Q for rows A = R'Q, grown one row at a time by Gram–Schmidt. */
export class RowBasis {
  readonly vectors: Float64Array[] = [];
  /** Each row's coordinates in the basis: the columns of R. */
  readonly #columns: number[][] = [];

  /** Removes the part of `x` that lies in the basis, and adds its coordinates to `found`. */
  project(x: Float64Array, found?: number[]): void {
    for (let j = 0; j < this.vectors.length; j++) {
      const coordinate = dot(this.vectors[j], x);
      addScaled(x, -coordinate, this.vectors[j]);
      if (found) found[j] += coordinate;
    }
  }

  /** Takes in a row, which it keeps. If the row depends on earlier ones, returns how instead. */
  add(row: Float64Array): number[] | undefined {
    const length = Math.sqrt(dot(row, row));
    const column = this.vectors.map(() => 0);
    this.project(row, column);
    this.project(row, column);
    const left = Math.sqrt(dot(row, row));
    if (left <= DEPENDENT * length) return this.#backSubstitute(column);
    for (let i = 0; i < row.length; i++) row[i] /= left;
    this.vectors.push(row);
    this.#columns.push([...column, left]);
    return undefined;
  }

  /** Moves `x` as little as possible so that each row's value grows by its `shortfall`. */
  correct(x: Float64Array, shortfall: Float64Array): void {
    const steps: number[] = [];
    this.#columns.forEach((column, j) => {
      steps.push(
        steps.reduce((rest, step, i) => rest - column[i] * step, shortfall[j]) / column[j],
      );
      addScaled(x, steps[j], this.vectors[j]);
    });
  }

  /** The combination of the rows that is nearest to `x`. Leaves the remainder in `x`. */
  combination(x: Float64Array): number[] {
    const coordinates = this.vectors.map(() => 0);
    this.project(x, coordinates);
    this.project(x, coordinates);
    return this.#backSubstitute(coordinates);
  }

  #backSubstitute(values: number[]): number[] {
    for (let j = values.length - 1; j >= 0; j--) {
      values[j] /= this.#columns[j][j];
      for (let i = 0; i < j; i++) values[i] -= this.#columns[j][i] * values[j];
    }
    return values;
  }
}

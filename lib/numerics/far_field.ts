import { legendreFit, legendreSum } from "./legendre.ts";

interface Source {
  from: number;
  to: number;
}

const POINTS = 20;
const FEW = 6;

/**
 * t ↦ Σ term(source, t) on [0, end], where each term is analytic away from its source's interval.
 *
 * The range is halved on demand. Each part keeps one polynomial for all the sources that are
 * further off than its own width, so a value costs a few terms however many sources there are.
 */
export function sumOverSources<S extends Source>(
  sources: readonly S[],
  end: number,
  term: (source: S, t: number) => number,
): (t: number) => number {
  type Sum = (t: number) => number;
  const direct = (near: readonly S[], far: Sum): Sum => (t) => {
    let total = far(t);
    for (const source of near) total += term(source, t);
    return total;
  };

  function part(from: number, to: number, candidates: readonly S[], outer: Sum): Sum {
    const width = to - from;
    const isNear = (source: S) => source.to > from - width && source.from < to + width;
    const c = legendreFit(direct(candidates.filter((s) => !isNear(s)), outer), from, to, POINTS);
    return split(from, to, candidates.filter(isNear), (t) => legendreSum(c, (t - from) / width));
  }

  function split(from: number, to: number, near: readonly S[], far: Sum): Sum {
    if (near.length <= FEW) return direct(near, far);
    const middle = (from + to) / 2;
    let left: Sum | undefined, right: Sum | undefined;
    return (t) =>
      t < middle
        ? (left ??= part(from, middle, near, far))(t)
        : (right ??= part(middle, to, near, far))(t);
  }
  return split(0, end, sources, () => 0);
}

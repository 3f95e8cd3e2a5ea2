import { pairs, range } from "d3-array";
import { blocksUpTo, checkCurve, type Curve, type TradingCurve } from "./curve.ts";
import { MARGIN } from "./numerical.ts";

/** A moment, as a time and as the time that is left. The second keeps its digits near the end. */
export interface Moment {
  time: number;
  beforeEnd: number;
}

/** Distances from the end, falling, that fill a span and crowd towards its edges down to `gap`. */
function samples(far: number, near: number, gap: number, even: number): number[] {
  const width = far - near;
  const crowd = (least: number) =>
    range(1, Math.log(width / even / least) / Math.log(4)).map((k) => width / even * 4 ** -k);
  return [
    ...crowd(Math.max(gap, 1e-14 * far)).reverse().map((d) => far - d),
    ...range(1, even).map((i) => far - width * i / even),
    ...crowd(Math.max(gap, 1e-14 * near, 1e-300 * Math.max(1, far))).map((d) => near + d),
  ];
}

/**
 * When a curve first trades against its order (for a sale, when it starts to buy), or null if it
 * never does. Under a power law that can be nearer to the end than a double can tell from the
 * horizon, so the search runs in the distance from the end, down to 1e-300. Where buying starts
 * still nearer to a break than the search can see, the answer is that break. Buying that is within
 * a numerical curve's error does not count.
 *
 * @example
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { buyingStarts, optimalCurve } from "transient-vwap";
 *
 * const start = buyingStarts(optimalCurve({ shares: 1, kernel: { type: "powerLaw", kappa: 0.9 } }))!;
 * ok(start.time === 1 && start.beforeEnd > 0 && start.beforeEnd < 1e-20);
 * ```
 */
export function buyingStarts(curve: TradingCurve): Moment | null {
  checkCurve(curve);
  const { horizon: T, rateBeforeEnd: rate, breaks } = curve;
  const { method, error } = curve as Partial<Curve>;
  const [noise, gap] = method === "numerical" ? [error!.traded, MARGIN * T] : [0, 0];
  const jumped = blocksUpTo(curve.blocks);
  const flowed = (d: number) => curve.traded(T - d) - jumped(T - d);
  const buys = new Set(
    curve.blocks.filter(({ shares }) => shares < -noise).map(({ time }) => time),
  );
  const at = (time: number) =>
    buys.has(time) || curve.rate(time) === -Infinity ? { time, beforeEnd: T - time } : null;

  function crossing(selling: number, buying: number): Moment {
    for (let step = 0; step < 60; step++) {
      const middle = (selling + buying) / 2;
      if (rate(middle) < 0) buying = middle;
      else selling = middle;
    }
    return { time: T - buying, beforeEnd: buying };
  }

  for (const [from, to] of pairs(breaks)) {
    if (at(from)) return at(from);
    const distances = samples(T - from, T - to, gap, 8 + Math.ceil(1000 * (to - from) / T));
    let first = -1;
    for (const [i, d] of distances.entries()) {
      if (rate(d) >= 0) first = -1;
      else if (first < 0) first = i;
      if (first < 0 || (noise > 0 && flowed(distances[first]) - flowed(d) <= noise)) continue;
      return first
        ? crossing(distances[first - 1], distances[first])
        : { time: from, beforeEnd: T - from };
    }
  }
  return at(T);
}

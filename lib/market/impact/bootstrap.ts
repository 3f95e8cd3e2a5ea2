/** Error bands for a kernel, by resampling blocks of rows. */
import { deviation, max, quantile } from "d3-array";
import { unusable } from "../remarks.ts";
import { seededRandom, studentT } from "../statistics.ts";
import { kernelOf, type Moments, pooled } from "./regression.ts";

/** 95% bands. */
export interface Bands {
  /** At each lag taken alone. */
  low: number[];
  high: number[];
  /** For all lags at once: the true kernel stays wholly inside 19 times in 20. */
  jointLow: number[];
  jointHigh: number[];
}

const NORMAL_95 = 1.959963984540054;

/**
 * The bands at each lag are percentiles. The joint band is so many standard errors wide as the
 * largest deviation in a resample. Both are widened from the normal law to Student's, since
 * resampling a few blocks understates their scatter.
 */
export function bandsOf(
  blocks: readonly Moments[],
  kernel: Float64Array,
  { resamples, seed }: { resamples: number; seed: number },
): Bands {
  const random = seededRandom(seed), count = blocks.length, draws: Float64Array[] = [];
  for (let tries = 0; draws.length < resamples; tries++) {
    if (tries > 2 * resamples) {
      throw unusable("the flow is too sparse to resample; give more trades or fewer --lags");
    }
    const counts = new Uint32Array(count);
    for (let i = 0; i < count; i++) counts[Math.floor(random() * count)]++;
    const drawn = kernelOf(pooled(blocks, counts));
    if (drawn) draws.push(drawn.map((value, lag) => value - kernel[lag]));
  }
  const widening = Math.sqrt(count / (count - 1)) * studentT(count - 1) / NORMAL_95;
  const errors = kernel.map((_, lag) => deviation(draws, (draw) => draw[lag])!);
  const worst = quantile(draws, 0.95, (draw) => max(draw, (d, lag) => Math.abs(d) / errors[lag])) ??
    0;
  const band = (offset: (lag: number) => number) =>
    Array.from(kernel, (value, lag) => value + widening * offset(lag));
  const percentile = (p: number) => band((lag) => quantile(draws, p, (draw) => draw[lag])!);
  const [low, high] = [percentile(0.025), percentile(0.975)];
  return {
    low,
    high,
    jointLow: band((lag) => -worst * errors[lag]).map((value, lag) => Math.min(value, low[lag])),
    jointHigh: band((lag) => worst * errors[lag]).map((value, lag) => Math.max(value, high[lag])),
  };
}

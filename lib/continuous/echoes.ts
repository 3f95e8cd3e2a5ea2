import { max, sort } from "d3-array";
import type { PanelledKernel } from "../kernels/moments.ts";
import type { Onset } from "./onset.ts";

/** A time at which the solution is not smooth, and a guess at how much that matters, up to 1. */
export interface Mark {
  time: number;
  weight: number;
}

const MAX_KINKS = 1000;

/** Each kink, with the share of a block that it passes on: its change of slope over that at 0. */
function kinksOf({ at, kinks }: PanelledKernel, onset: Onset, horizon: number): Mark[] {
  const bends = kinks.map((time, i) => {
    const h = Math.min(time - (kinks[i - 1] ?? 0), (kinks[i + 1] ?? horizon) - time) / 1024;
    return { time, weight: Math.abs(at(time + h) - 2 * at(time) + at(time - h)) / h };
  });
  const largest = max(bends, ({ weight }) => weight)!;
  // Without blocks, each echo is smoother than the last.
  const slope = onset.type === "steep" ? 1e3 * largest : Math.max(onset.slope, largest);
  return sort(bends, ({ weight }) => -weight).slice(0, MAX_KINKS)
    .map(({ time, weight }) => ({ time, weight: weight / slope }));
}

/**
 * The times to which kinks carry a break. A block at t bends the price at t ± the kink's lag, which
 * calls for a block there, and so on. These may be without number, so they are listed strongest
 * first, up to `most`.
 */
export function echoesOf(
  kernel: PanelledKernel,
  onset: Onset,
  seeds: readonly Mark[],
  most: number,
): { times: number[]; isComplete: boolean } {
  const horizon = seeds.at(-1)!.time;
  const kinks = kinksOf(kernel, onset, horizon);
  const faintest = onset.type === "steep" ? 1e-7 : 1e-10;
  const grain = Math.max(1e-10 * horizon, onset.floor / 100);
  const taken = new Set<number>();
  const waiting = new Map<number, Mark>();
  const times: number[] = [];
  const keyOf = (time: number) => Math.round(time / grain);
  const take = (key: number) => taken.add(key - 1).add(key).add(key + 1);

  function spread({ time: from, weight: strength }: Mark): void {
    for (const kink of kinks) {
      const weight = strength * kink.weight;
      if (!(weight > faintest)) break;
      for (const time of [from - kink.time, from + kink.time]) {
        const key = keyOf(time);
        if (time <= 0 || time >= horizon || taken.has(key)) continue;
        if (weight > (waiting.get(key)?.weight ?? 0)) waiting.set(key, { time, weight });
      }
    }
  }

  for (const { time } of seeds) take(keyOf(time));
  seeds.forEach(spread);
  while (waiting.size > 0) {
    const strongest = max(waiting.values(), ({ weight }) => weight)!;
    const batch = [...waiting.values()].filter(({ weight }) => weight > strongest / 2);
    for (const mark of sort(batch, ({ weight }) => -weight)) {
      const key = keyOf(mark.time);
      waiting.delete(key);
      if (taken.has(key)) continue;
      if (times.length === most) return { times, isComplete: false };
      take(key);
      times.push(mark.time);
      spread(mark);
    }
  }
  return { times, isComplete: true };
}

import type { PanelledKernel } from "./moments.ts";

/** The first lags at which a kernel is seen to rise and to bend downwards, or null for never. */
export interface ShapeFaults {
  risesAt: number | null;
  concaveAt: number | null;
  /** How many lags were looked at. */
  lags: number;
}

const PER_PANEL = 16;
const ROUNDING = 1e-13;

/** Samples a kernel on each of its panels, which crowd towards lag 0 and wherever it is rough. */
export function shapeFaults({ at, edges, singular }: PanelledKernel): ShapeFaults {
  const lags = singular ? [edges[0]] : [0];
  for (let i = 1; i < edges.length; i++) {
    const step = (edges[i] - edges[i - 1]) / PER_PANEL;
    for (let j = PER_PANEL - 1; j >= 0; j--) lags.push(edges[i] - j * step);
  }
  const G = lags.map((t) => at(t));
  const faults: ShapeFaults = { risesAt: null, concaveAt: null, lags: lags.length };
  const level = singular ? 0 : Math.abs(G[0]);
  const noise = (i: number) => ROUNDING * Math.max(level, Math.abs(G[i - 1]), Math.abs(G[i]));
  for (let i = 1; i < lags.length; i++) {
    if (G[i] - G[i - 1] > noise(i)) faults.risesAt ??= lags[i - 1];
    const share = (lags[i] - lags[i - 1]) / (lags[i + 1] - lags[i - 1]);
    if (G[i] - G[i - 1] - share * (G[i + 1] - G[i - 1]) > noise(i)) faults.concaveAt ??= lags[i];
  }
  return faults;
}
